package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"
)

// batchScenes are parking manoeuvres from different starts, with a bad line among them.
func batchScenes(t *testing.T) (lines []string) {
	yaml := mustRun(t, "", "example", "reverse-parking")
	for i := range 12 {
		moved := strings.Replace(yaml, "x: -6", fmt.Sprint("x: ", i-6), 1)
		lines = append(lines, mustRun(t, moved, "convert", "-", "--json"))
	}
	return slices.Insert(lines, 2, "not a scenario\n")
}

func untimedLines(results string) []string {
	return slices.Collect(strings.Lines(timings.ReplaceAllString(results, "")))
}

func TestAKilledBatchResumesToAPlainRun(t *testing.T) {
	t.Chdir(t.TempDir())
	scenes := batchScenes(t)
	all := strings.Join(scenes, "")
	args := []string{"batch", "-o", "results.jsonl", "--resume"}
	for _, linesBeforeKill := range []int{2, 7} {
		process := exec.CommandContext(t.Context(), os.Args[0], args...)
		process.Env = append(os.Environ(), asProgram+"=1")
		stdin, err := process.StdinPipe()
		if err == nil {
			err = process.Start()
		}
		if err != nil {
			t.Fatal(err)
		}
		// Scenes are held back, so that the batch cannot end before the kill, nor write the lines that the next one awaits.
		go func() { _, _ = io.WriteString(stdin, strings.Join(scenes[:linesBeforeKill+4], "")) }()
		awaitLines(t, "results.jsonl", linesBeforeKill)
		if runtime.GOOS == "linux" || runtime.GOOS == "darwin" {
			var stderr strings.Builder
			if code := run(t.Context(), args[:3], strings.NewReader(all), io.Discard, &stderr); code != exitInvalid || !strings.Contains(stderr.String(), "another batch") {
				t.Errorf("a second batch on the same file gave exit code %d and %q", code, stderr.String())
			}
		}
		if err := process.Process.Kill(); err != nil || process.Wait() == nil {
			t.Fatalf("the batch was not killed: %v", err)
		}
	}
	mustRun(t, all, args...)
	if got, want := untimedLines(readFile(t, "results.jsonl")), untimedLines(mustRun(t, all, "batch")); len(want) != len(scenes) || !slices.Equal(got, want) {
		t.Errorf("got %.200q\nwant %.200q", got, want)
	}
}

func awaitLines(t *testing.T, path string, n int) {
	for began := time.Now(); time.Since(began) < time.Minute; time.Sleep(time.Millisecond) {
		if data, _ := os.ReadFile(path); bytes.Count(data, []byte("\n")) >= n {
			return
		}
	}
	t.Fatalf("%s never got %d lines", path, n)
}

func TestShardsGiveThePlansOfAPlainRun(t *testing.T) {
	const shards = 3
	all := strings.Join(batchScenes(t), "")
	want := untimedLines(mustRun(t, all, "batch", "--workers", "1"))
	got := make([]string, len(want))
	for i := range shards {
		for k, line := range untimedLines(mustRun(t, all, "batch", "--shard", fmt.Sprint(i, "/", shards))) {
			got[i+k*shards] = line
		}
	}
	if !slices.Equal(got, want) || strings.Count(strings.Join(got, ""), `"status":"ok"`) != len(want)-1 {
		t.Errorf("got %.200q\nwant %.200q", got, want)
	}
}
