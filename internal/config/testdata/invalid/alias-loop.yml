# line 2: an alias refers
projects: &a [*a]
