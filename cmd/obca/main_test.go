package main

import (
	"bytes"
	"context"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/obca/obca/scenario"
)

// asProgram is the variable that makes the test binary act as obca.
const asProgram = "OBCA_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	os.Exit(m.Run())
}

var timings = regexp.MustCompile(`"\w+_ms":[^,}]+`)

// mustRun runs obca in this process, and returns its standard output.
func mustRun(t *testing.T, stdin string, args ...string) string {
	t.Helper()
	var stdout, stderr strings.Builder
	if code := run(t.Context(), args, strings.NewReader(stdin), &stdout, &stderr); code != 0 {
		t.Fatalf("obca %q: exit code %d: %s", args, code, stderr.String())
	}
	return stdout.String()
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

// interruptingWriter stands for Ctrl-C at the moment of the first write.
type interruptingWriter struct{ interrupt context.CancelFunc }

func (w interruptingWriter) Write(p []byte) (int, error) {
	w.interrupt()
	return len(p), nil
}

func TestAnInterruptedPlanWritesNoFile(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	folder := t.TempDir()
	scene, _ := scenario.ExampleText("parallel-parking")
	code := run(ctx, []string{"plan", "-", "--verbose", "-o", filepath.Join(folder, "result.json")}, bytes.NewReader(scene), io.Discard, interruptingWriter{interrupt})
	if files, _ := os.ReadDir(folder); code != 1 || len(files) > 0 {
		t.Errorf("got exit code %d and the files %v", code, files)
	}
}

func TestAnInterruptEndsTheWaitForInput(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	interrupt()
	silent, w := io.Pipe()
	defer w.Close()
	for _, command := range []string{"plan", "batch"} {
		var stderr strings.Builder
		if code := run(ctx, []string{command, "-"}, silent, io.Discard, &stderr); code != 1 || !strings.Contains(stderr.String(), "interrupted") {
			t.Errorf("%s: got exit code %d and %q", command, code, stderr.String())
		}
	}
}
