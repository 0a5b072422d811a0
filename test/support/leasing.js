/** Takes a lease on a file. Asked to let go, it makes `asked`, waits for `go`, and appends a line. */
const leasing = (file, line) => `python3 -c '
import fcntl, os, signal, time
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGIO])
file = open("${file}", "a")
fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_WRLCK)
open("held", "w")
signal.sigtimedwait([signal.SIGIO], 30)
open("asked", "w")
for _ in range(3000):
    if not os.path.exists("go"): time.sleep(0.01)
file.write("${line}\\n")
file.close()' & holder=$!
  trap 'touch go; wait $holder' EXIT; await test -e held
`;

module.exports = { leasing };
