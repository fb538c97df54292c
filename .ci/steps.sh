# What the try- scripts share. They run in a scratch folder, $work.

fail() { echo "$*" >&2; exit 1; }
quietly() { "$@" > "$work/log" 2>&1 || fail "$(cat "$work/log")"$'\n'"Failed: $*"; }
expect() { [ "$(grep -cE -- "$2" "$3")" -ge "$1" ] || fail "$(cat "$3")"$'\n'"Expected $1 line(s) with: $2"; }
await() { for _ in {1..600}; do grep -sqE -- "$1" "$2" && return; sleep 0.1; done; expect 1 "$1" "$2"; }
