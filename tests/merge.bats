#!/usr/bin/env bats
# wc-pfaff --part and wc-merge.
load support/common

share_out() {
    for k in 1 2 3; do wc-pfaff --part $k/3 "${@:2}" -o "$1$k"; done
}

@test "shares join, in any order, into the bytes of a single run" {
    share_out p "$SYSTEMS/gkz-quartic.wc"
    wc-merge p3 p1 p2 | cmp <(wc-pfaff "$SYSTEMS/gkz-quartic.wc") -
    wc-merge --to json p2 p3 p1 | cmp <(wc-pfaff --to json "$SYSTEMS/gkz-quartic.wc") -
    [ "$(wc -c <p1)" -lt "$(wc-merge p? | wc -c)" ]
}

@test "shares may come from different engines and seeds, with a basis and values" {
    options=(--basis '1, dx, dy, dx*dy' --at z=3 "$SYSTEMS/cosmo2.wc")
    wc-pfaff --part 1/2 --engine exact "${options[@]}" | iconv -t UTF-16 >first
    wc-pfaff --part 2/2 --engine modular --seed 5 "${options[@]}" | sed 's/$/\r/' >second
    wc-merge first second | cmp <(wc-pfaff "${options[@]}") -
}

@test "a missing, repeated, damaged or foreign share is refused by name" {
    share_out p "$SYSTEMS/cosmo2.wc"
    share_out q -w 1,2,3 "$SYSTEMS/cosmo2.wc"
    refuses 'missing part 2/3' wc-merge p1 p3
    cp p1 copy
    refuses 'copy:1:1: part 1/3 is repeated' wc-merge p1 p2 p3 copy
    sed '$!s/2\*/3*/' p2 >edited
    refuses 'edited:1:1: this share is damaged' wc-merge p1 edited p3
    head -c 900 p2 >short
    refuses 'short:1:1: this share is damaged' wc-merge p1 short p3
    refuses 'q1:1:1: this share belongs to another job' wc-merge q1 p2 p3
    refuses 'not a share' wc-merge "$RUNNING"
}

@test "a share is no result" {
    wc-pfaff --part 1/2 "$RUNNING" | refuses 'join the shares with wc-merge' wc-integrable
    refuses 'a part is K/N' wc-pfaff --part 3/2 "$RUNNING"
    refuses 'to wc-merge' wc-pfaff --part 1/2 --to json "$RUNNING"
}
