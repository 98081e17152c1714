cores: all
keep-going: true
rerun-incomplete: true
# Jobs are alike and take a core each, so solving for their best order only costs time.
scheduler: greedy
