#!/usr/bin/env bash
# Stands in for a model: it is asked for a customer, counts their late orders in its context, and stores a finding.
set -euo pipefail

customer=$(tail -n 1)
late=$(grep -F "| $customer |" <<<"$LATTICE_INSTRUCTIONS" | grep -c '| late |' || true)
finding="$customer has $late late orders."

printf -- '---\ntype: discovery\ntimestamp: %s\n---\n%s\n===\n' "$(date -u +%FT%TZ)" "$finding" \
  >>"context/agents/$LATTICE_AGENT/SESSION.md"
echo "$finding"
