#!/bin/sh
# Runs @COMMAND@ with the Node that came with it. Both are found from this file's own place, through any links,
# so the installation can be moved.
allor_launcher=$(command -p readlink -f -- "$0") || exit 2
allor_home=${allor_launcher%/*/*}/lib/allor
exec "$allor_home/node" "$allor_home/bin/@COMMAND@.js" "$@"
