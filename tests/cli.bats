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
        done < <(sed -n 's/^  \(-.,\|   \) \(--[a-z0-9-]*\).*/\2/p' help)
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
    find . -type f ! -name .out ! -name .err | prints ./result
}

@test "the output file keeps its mode, and a link stays a link" {
    touch target && chmod 600 target && ln -s target link
    wc-stdmon --rank -o link "$RUNNING"
    prints 2 <target
    [ -L link ]
    stat -c %a target | prints 600
}

@test "a path that stands for an open descriptor is written through it" {
    ln -s /dev/stdout link && ln -s link chain
    for path in link chain /dev/fd/1 /proc/self/fd/1 /dev/./stdout; do
        wc-stdmon --rank -o "$path" "$RUNNING" | prints 2
        { echo before && wc-stdmon --rank -o "$path" "$RUNNING" && echo after; } >log
        prints before 2 after <log
    done
    # shellcheck disable=SC2129 # each opens the file in its own way
    wc-stdmon --rank -o /dev/fd/7 "$RUNNING" 7>>log
    wc-stdmon --rank -o /dev/stderr "$RUNNING" 2>>log
    { wc-stdmon --rank -o "/proc/$BASHPID/fd/7" "$RUNNING"; } 7>>log
    prints before 2 after 2 2 2 <log
    refuses 'cannot write /dev/fd/3' bash -c "wc-gb -o /dev/fd/3 '$RUNNING' 3>&-"
    refuses 'cannot write /dev/fd/7' wc-gb -o /dev/fd/7 "$RUNNING" 7<log
}

@test "the longest name, a link to no file yet, and a circle of links" {
    long=$(printf 'n%.0s' {1..255})
    wc-stdmon --rank -o "$long" "$RUNNING"
    prints 2 <"$long"
    mkdir folder && ln -s ../new folder/link && ln -s circle circle
    wc-stdmon --rank -o folder/link "$RUNNING"
    prints 2 <new
    refuses 'cannot write circle' wc-gb -o circle "$RUNNING"
}

@test "the output is synced before it takes its name" {
    skip_if_sanitized
    cat >spy.c <<'END'
#include <errno.h>
int fsync(int descriptor) { errno = EIO; return descriptor < 0 ? 0 : -1; }
END
    "${CC:-cc}" -shared -fPIC -o spy.so spy.c
    echo precious >result
    refuses 'Input/output error' env LD_PRELOAD="$PWD/spy.so" wc-gb -o result "$RUNNING"
    prints precious <result
}

@test "non-blocking input and output" {
    python3 - <<'END'
import os, subprocess, time
(source, feed), (drain, sink) = os.pipe(), os.pipe()
os.set_blocking(source, False)
os.set_blocking(sink, False)
tool = subprocess.Popen(["wc-convert", "--bare"], stdin=source, stdout=sink)
os.close(sink)
for piece in b"dx - 10^999999*", b"10^999999":
    time.sleep(0.2)
    os.write(feed, piece)
os.close(feed)
time.sleep(1)
assert open(drain).read() == "dx - 1" + "0" * 1999998 + "\n" and tool.wait() == 0
END
}

@test "the default number of threads follows the quota of a control group" {
    put() { mkdir -p "$(dirname "$1")" && lines "${@:2}" >"$1"; }
    "$BUILD/tests/quota" "$PWD" | prints none
    put proc/self/cgroup 0::/batch/job
    put sys/fs/cgroup/batch/job/cpu.max 'max 100000'
    "$BUILD/tests/quota" "$PWD" | prints none
    put sys/fs/cgroup/batch/cpu.max '250000 100000'
    "$BUILD/tests/quota" "$PWD" | prints 3
    put sys/fs/cgroup/cpu.max '5000 100000'
    "$BUILD/tests/quota" "$PWD" | prints 1
    put proc/self/cgroup 5:cpuset:/other 4:cpu,cpuacct:/job
    put sys/fs/cgroup/cpu/job/cpu.cfs_period_us 100000
    put sys/fs/cgroup/cpu/job/cpu.cfs_quota_us -1
    "$BUILD/tests/quota" "$PWD" | prints none
    put sys/fs/cgroup/cpu/job/cpu.cfs_quota_us 400000
    "$BUILD/tests/quota" "$PWD" | prints 4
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
    [ -z "$(find . -type f)" ]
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
