"""One module for each kind of campaign; `study.campaigns.campaign` says what it must offer."""
