#!/bin/sh
# Runs @COMMAND@ with the Node that came with it. Both are found from this file's own place, so the installation
# can be moved. readlink is one more process to start, and so is kept for a call through a link.
allor_home=${0%/*/*}/lib/allor
if [ -L "$0" ] || [ ! -x "$allor_home/node" ]; then
  allor_home=$(command -p readlink -f -- "$0") || exit 2
  allor_home=${allor_home%/*/*}/lib/allor
fi
exec "$allor_home/node" "$allor_home/bin/@COMMAND@.js" "$@"
