# no project to watch
projects: []
