# line 2: refresh_interval is "10" | such as 10m
discovery: {refresh_interval: 10}
