# line 2: unknown scope "all" | member or tenant
discovery: {scope: all}
