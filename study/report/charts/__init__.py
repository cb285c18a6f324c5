"""Each kind of campaign as charts: the module of its name has `charts(saved, store)`."""
