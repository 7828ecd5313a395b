# line 3: a tab | spaces
projects:
	- 0123456789abcdef0123456789abcdef
