# line 2: discovery must be a mapping
discovery: false
