package e2e

import (
	"os"
	"os/exec"
	"regexp"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestScripts(t *testing.T) {
	bin := t.TempDir()
	if out, err := exec.Command("go", "-C", "..", "build", "-o", bin, "./cmd/obca").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("PATH", bin+string(os.PathListSeparator)+env.Getenv("PATH"))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "cmpplans": comparePlans},
	})
}

// exits CODE ARGS... runs obca and requires that exit code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	got := "exit status 0"
	if err := ts.Exec("obca", args[1:]...); err != nil {
		got = err.Error()
	}
	if got != "exit status "+args[0] {
		ts.Fatalf("got %s, want %s", got, args[0])
	}
}

var timings = regexp.MustCompile(`"\w+_ms":[^,}]+`)

// cmpplans A B compares two files of results, but for how long the planning took.
func comparePlans(ts *testscript.TestScript, _ bool, args []string) {
	if timings.ReplaceAllString(ts.ReadFile(args[0]), "") != timings.ReplaceAllString(ts.ReadFile(args[1]), "") {
		ts.Fatalf("%s and %s differ", args[0], args[1])
	}
}
