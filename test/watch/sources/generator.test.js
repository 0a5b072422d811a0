const { suite } = require('../../support/suite');

const test = suite('commandsFrom');
/** Each word in `pods` is a command. It says that it is up, and runs until its file is gone. */
const PODS = `cat >pod <<'END'
exec 2>/dev/null; touch $1.up; echo $1; trap 'echo $1 stopped; exit' TERM
while [ -e $1.up ]; do sleep 0.02; done; exit 3
END
  printf '%s\\n' 'sources: { p: { commandsFrom: "echo >>runs; sed \\"s/^/exec sh pod /\\" pods" } }' \\
    'rules: { r: { to: o } }' 'destinations: { o: { kind: stdout } }' >c.yaml
  pods() { printf '%s\\n' "$@" >pods; }
  start() { allor-watch --config c.yaml >o 2>e & }
  stop() { cp o seen; kill $!; wait $!; sort seen; }`;

test.example('when a command ends, its replacement is started and the others keep running', {
  run: `${PODS}; pods a b; start; await '[ $(wc -l <o) = 2 ]'
    pods c b; rm a.up; await grep -q :c o; stop; cat e`,
  prints: `printf '%s\\n' p-1:a p-2:b p-3:c 'allor-watch: p-1: it ended with status 3; running commandsFrom again'`,
});

test.example('a command that is printed again keeps its name, and one that is not is stopped', {
  run: `${PODS}; pods a b; start; await '[ $(wc -l <o) = 2 ]'
    pods a; rm a.up; await '[ $(wc -l <o) = 4 ]'; stop`,
  prints: "printf '%s\\n' p-1:a p-1:a p-2:b 'p-2:b stopped'",
});

test.example('while the generator fails or prints nothing, what runs goes on', {
  run: `${PODS}; pods a b; start; await '[ $(wc -l <o) = 2 ]'
    : >pods; rm a.up; await grep -q no.command e; rm pods; await 'grep -q "p: it ended" e'; stop`,
  prints: "printf '%s\\n' p-1:a p-2:b",
});

test.example('a command that replaces a failed one goes on with its failure, under the first name', {
  run: `${PODS}; echo 'exit 3' >pod; sed -i.bak 's/pod \\//pod $(wc -l <runs) \\//' c.yaml; pods a
    allor-watch --config c.yaml --state s 2>e & await grep -q p-4: e; kill $!; wait $!
    node -p 'JSON.parse(fs.readFileSync("s")).failures.map(({ source }) => source).join()'`,
  prints: 'echo p-1',
});

test.example('with --once the generator runs once, and a command that fails gives the status 2', {
  run: `${PODS}; echo 'echo $1; [ $1 = a ]' >pod; pods a b
    allor-watch --once --config c.yaml >o; status=$?; sort o; wc -l <runs; exit $status`,
  says: /p-2: it ended with status 1/,
  prints: "printf '%s\\n' p-1:a p-2:b 1",
});

test.run();
