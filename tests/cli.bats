#!/usr/bin/env bats
# What all the tools share.
load support/common

@test "every tool has help, a version and a man page that names all its options" {
    for path in "$BUILD"/bin/wc-*; do
        tool=$(basename "$path")
        $tool --version | grep -q "^$tool (weylconn) [0-9]"
        $tool -h >help
        grep -q "^Usage: $tool " help
        while read -r option; do
            echo "$tool $option"
            cat "$ROOT/man/$tool.1" "$ROOT/man/weylconn.7" | grep -E "Fl -${option#--}( |\$)" >/dev/null
        done < <(sed -n 's/^  \(-.,\|   \) \(--[a-z-]*\).*/\2/p' help)
        grep -qw -- "$tool" "$ROOT/tools/completion.bash"
    done
}

@test "completion offers a tool's options" {
    # shellcheck source=tools/completion.bash
    source "$ROOT/tools/completion.bash"
    COMP_WORDS=(wc-pfaff --ba) COMP_CWORD=1
    _weylconn
    lines "${COMPREPLY[@]}" | prints --basis --bare
}

@test "bad usage" {
    refuses "unknown option '--fast'" wc-gb --fast "$RUNNING"
    refuses '--basis needs a value' wc-pfaff "$RUNNING" --basis
    refuses '--weyl takes no value' wc-gb --weyl=yes "$RUNNING"
    refuses "unknown format 'pdf'" wc-gb --to pdf "$RUNNING"
    refuses 'written but not read' wc-gb --from latex "$RUNNING"
    refuses 'the engine is' wc-gb --engine steam "$RUNNING"
    refuses 'number of threads' wc-gb -j 0 "$RUNNING"
    refuses 'the seed is' wc-gb --seed -1 "$RUNNING"
    refuses 'cannot read absent' wc-gb absent
    refuses 'one file is read' wc-gb "$RUNNING" "$RUNNING"
}

@test "options may be joined, and may follow the file" {
    wc-stdmon "$RUNNING" -qw1,2 --engine=exact --bare | prints 1 dx
}

@test "options override the header" {
    wc-stdmon --vars y,x --weights 0,0 --bare "$RUNNING" | prints 1 dx
    lines 'dx*dz - dy^2' | wc-gb --order lex --bare | prints 'dx*dz - dy^2'
    lines 'dx*dz - dy^2' | wc-gb --order revlex --bare | prints 'dy^2 - dx*dz'
    refuses 'revlex needs positive weights' wc-gb --order revlex -w 1,0 "$RUNNING"
    refuses '--weights:1:1: there are 3 weights for 2' wc-gb -w 1,2,3 "$RUNNING"
}

@test "empty input never ends in true" {
    for path in "$BUILD"/bin/wc-{integrable,epsfac,verify,gb,pfaff}; do
        refuses '<stdin>:1:1: the input is empty' "$path" </dev/null
    done
}

@test "a written document is refused wherever it is cut" {
    for format in text json; do
        wc-pfaff --to $format "$RUNNING" >whole
        for ((size = 0; size < $(wc -c <whole) - 1; size += 7)); do
            head -c $size whole >piece
            refuses 'piece:' wc-integrable piece
        done
    done
}

@test "a failed run leaves the output file as it was" {
    echo precious >result
    refuses 'infinite' wc-pfaff -o result "$SYSTEMS/heat.wc"
    refuses 'cannot write result' bash -c "ulimit -f 1; wc-pfaff -o result '$SYSTEMS/cosmo2.wc'"
    prints precious <result
    lines result* | prints result
}

@test "the output file keeps its mode, and a link stays a link" {
    touch target && chmod 600 target && ln -s target link
    wc-stdmon --rank -o link "$RUNNING"
    prints 2 <target
    [ -L link ]
    stat -c %a target | prints 600
}

@test "a failed write" {
    refuses 'cannot write /dev/full' wc-gb -o /dev/full "$RUNNING"
    refuses 'cannot write standard output' bash -c "wc-integrable '$RUNNING' >/dev/full"
    refuses 'cannot write standard output' bash -c "wc-gb '$RUNNING' >&-"
    refuses 'cannot write no/such' wc-gb -o no/such "$RUNNING"
}

@test "running out of memory is one line and status 3" {
    skip_if_sanitized
    fails_with 3 'out of memory' bash -c \
        "ulimit -v 150000; wc-pfaff -j 2 '$SYSTEMS/gkz-sunrise-3mass.wc'"
    [ "$(wc -l <.err)" -eq 1 ]
}

@test "an interrupt stops the run and leaves no file" {
    run -124 timeout -s INT -k 20 0.5 wc-pfaff -o result "$SYSTEMS/gkz-hexagon.wc"
    [ -z "$(find . -name 'result*')" ]
}

@test "progress shows on a terminal only" {
    python3 -c 'import pty, sys; pty.spawn(sys.argv[1:])' \
        timeout 4 wc-pfaff -o /dev/null "$SYSTEMS/lauricella-a5-eps.wc" >terminal
    grep -q 'wc-pfaff: [0-9]* s, ' terminal
    run -124 timeout 1.5 wc-pfaff "$SYSTEMS/lauricella-a5-eps.wc"
    [ -z "$output" ]
}

@test "-v gives time and memory for each phase, and -q drops notes" {
    wc-pfaff -v --engine modular "$RUNNING" 2>report >/dev/null
    grep -Eq '^wc-pfaff: denominators +[0-9.]+ s +[0-9.]+ MB$' report
    grep -q '^wc-pfaff: total' report
    lines 'A first try' 'dx - 1' | wc-gb -q 2>&1 >/dev/null | diff /dev/null -
}

@test "the library exports the names in its header and no others" {
    grep -o '\bwc_[a-z_]*(' "$ROOT/lib/weylconn.h" | tr -d '(' | sort -u >declared
    nm -D --defined-only "$BUILD"/lib/libweylconn.so.*.* | awk '$2 == "T" { print $3 }' | sort |
        diff declared -
    nm -g --defined-only "$BUILD/lib/libweylconn.a" | awk '$2 == "T" { print $3 }' | sort |
        diff declared -
    nm -u "$BUILD/lib/libweylconn.a" >imports
    run -1 grep -Ew 'exit|_exit|abort|printf|fprintf|puts|stdout|stderr' imports
}
