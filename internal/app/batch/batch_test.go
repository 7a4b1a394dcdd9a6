package batch

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/iotest"
	"testing/synctest"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

const scene = `{"vehicle": {"model": "diffdrive", "shape": {"circle": {"radius": 0.2}}, "limits": {"speed": 1, "accel": 1, "yaw_rate": 2, "yaw_accel": 3}},` +
	`"start": {"x": 0, "y": 0}, "goal": {"x": %g, "y": 0.3}, "obstacles": [{"circle": {"radius": 0.3, "center": [1, 0]}}]}` + "\n"

// scenes has six inputs: the third is invalid, and the fifth has its goal in the obstacle.
var scenes = fmt.Sprintf(scene+scene+"\n{not json\n"+scene+scene+scene, 3.0, 2.0, 2.5, 1.0, -1.0)

func inputs(source string) Inputs { return Lines(strings.NewReader(source), "in.jsonl", "") }

var timings = regexp.MustCompile(`"\w+_ms":[^,}]+`)

// untimed returns the lines without what may differ between two runs.
func untimed(output []byte) []string {
	return slices.Collect(strings.Lines(timings.ReplaceAllString(string(output), "")))
}

func mustRun(t *testing.T, b Batch) []byte {
	t.Helper()
	var out bytes.Buffer
	if _, err := b.Run(t.Context(), inputs(scenes), &out); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestEachInputGetsItsLineInOrder(t *testing.T) {
	var got []string
	for data := range bytes.Lines(mustRun(t, Batch{Workers: 4})) {
		var l struct {
			label
			obca.Result
		}
		if err := json.Unmarshal(data, &l); err != nil {
			t.Fatal(err)
		}
		got = append(got, fmt.Sprint(l.Index, " ", l.Source, " ", l.Status, " ", len(l.States) > 0))
		if (l.Reason != "") != (l.Status == obca.Failed) {
			t.Errorf("a line that is %s has the reason %q", l.Status, l.Reason)
		}
		if l.Status == Invalid && !strings.HasPrefix(l.Message, "in.jsonl:4: invalid JSON") {
			t.Errorf("the message is %q", l.Message)
		}
	}
	want := []string{
		"0 in.jsonl:1 ok true", "1 in.jsonl:2 ok true", "2 in.jsonl:4 invalid false",
		"3 in.jsonl:5 ok true", "4 in.jsonl:6 failed false", "5 in.jsonl:7 ok true",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestShardsAddUpToAPlainRun(t *testing.T) {
	want := untimed(mustRun(t, Batch{Workers: 1}))
	got := make([]string, len(want))
	for i := range 4 {
		shard := Shard{i, 4}
		lines := untimed(mustRun(t, Batch{Shard: shard}))
		if len(lines) != shard.Count(inputs(scenes)) {
			t.Fatalf("shard %d has %d lines", i, len(lines))
		}
		for k, l := range lines {
			got[i+4*k] = l
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
}

// resume returns what the file holds afterwards.
func resume(t *testing.T, ctx context.Context, b Batch, source string, earlier []byte) ([]byte, Summary, error) {
	path := filepath.Join(t.TempDir(), "out.jsonl")
	if err := os.WriteFile(path, earlier, 0o600); err != nil {
		t.Fatal(err)
	}
	f, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	summary, err := b.Resume(ctx, inputs(source), f)
	after, _ := os.ReadFile(path)
	return after, summary, err
}

func TestResumingAfterAKillAtAnyByteGivesAPlainRun(t *testing.T) {
	whole := mustRun(t, Batch{})
	firstLine := bytes.IndexByte(whole, '\n')
	for _, cut := range []int{0, 3, firstLine, firstLine + 1, len(whole) / 2, len(whole) - 1, len(whole)} {
		got, summary, err := resume(t, t.Context(), Batch{}, scenes, whole[:cut])
		if err != nil || !slices.Equal(untimed(got), untimed(whole)) {
			t.Errorf("cut at %d: %v\n%s", cut, err, got)
		}
		if summary.Kept != bytes.Count(whole[:cut], []byte("\n")) || summary.Lines != 6 || summary.Statuses[obca.OK] != 4 {
			t.Errorf("cut at %d: %+v", cut, summary)
		}
	}
}

func TestCancellingRecordsNoPlanAsFailed(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	first, _, err := resume(t, ctx, Batch{Progress: cancel}, scenes, nil)
	if !errors.Is(err, context.Canceled) || len(untimed(first)) != 1 {
		t.Fatalf("got %v and %s", err, first)
	}
	got, _, err := resume(t, t.Context(), Batch{}, scenes, first)
	if err != nil || !slices.Equal(untimed(got), untimed(mustRun(t, Batch{}))) {
		t.Errorf("got %v and %s", err, got)
	}
}

func TestResumeLeavesAnotherRunsFileAlone(t *testing.T) {
	whole := mustRun(t, Batch{})
	for _, c := range []struct {
		shard        Shard
		source, file string
		want         string
	}{
		{Shard{1, 2}, scenes, string(whole), "out.jsonl:1: cannot resume: this line is from another shard"},
		{Shard{}, strings.Replace(scenes, "2.5", "2.6", 1), string(whole), "out.jsonl:4: cannot resume: in.jsonl:5 is not the input"},
		{Shard{}, fmt.Sprintf(scene, 3.0), string(whole), "more results than inputs"},
		{Shard{}, scenes, "my notes\n", "not a line that obca batch wrote"},
		{Shard{}, scenes, "my notes", "not a line that obca batch wrote"},
	} {
		after, _, err := resume(t, t.Context(), Batch{Shard: c.shard}, c.source, []byte(c.file))
		if err == nil || !strings.Contains(err.Error(), c.want) || string(after) != c.file {
			t.Errorf("got %v, want %q and an unchanged file", err, c.want)
		}
	}
}

func TestAStalledOutputStopsTheReading(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var read atomic.Int64
		endless := func(yield func(Input, error) bool) {
			for yield(Input{Data: []byte("bad")}, nil) {
				read.Add(1)
			}
		}
		unread, out := io.Pipe()
		done := make(chan error)
		go func() {
			_, err := (&Batch{Workers: 2}).Run(t.Context(), endless, out)
			done <- err
		}()
		synctest.Wait()
		if n := read.Load(); n > 2*linesPerWorker+1 {
			t.Errorf("it read %d inputs ahead", n)
		}
		unread.Close()
		if err := <-done; err == nil {
			t.Error("the failed write was not reported")
		}
	})
}

func TestAnOverlongLineSpoilsOnlyItself(t *testing.T) {
	var got []string
	for in, err := range inputs("\ufeff{}\r\n" + strings.Repeat("x", scenario.MaxBytes+1) + "\n[]") {
		if err != nil {
			t.Fatal(err)
		}
		got = append(got, fmt.Sprint(string(in.Data), in.Err))
	}
	if want := []string{"{}<nil>", "larger than the limit of 32 MiB", "[]<nil>"}; !slices.Equal(got, want) {
		t.Errorf("got %.50q", got)
	}
}

func TestLinesAsPeopleSaveThem(t *testing.T) {
	for _, end := range []string{"\n", "\r\n", "\r"} {
		source := strings.Join([]string{"```json", "// a note", "{}", "", "# another", " {} ", "```"}, end)
		var got []string
		for in, err := range Lines(iotest.OneByteReader(strings.NewReader(source)), "a", "") {
			if err != nil {
				t.Fatal(err)
			}
			got = append(got, in.Source+string(in.Data))
		}
		if !slices.Equal(got, []string{"a:3{}", "a:6{}"}) {
			t.Errorf("with %q: got %q", end, got)
		}
	}
}

func FuzzLines(f *testing.F) {
	f.Add(scenes)
	f.Add("\xff\xfe{\x00}\x00\r\x00\n\x00[\x00")
	f.Fuzz(func(t *testing.T, source string) {
		for in, err := range inputs(source) {
			if err != nil || len(in.Data) == 0 || bytes.ContainsAny(in.Data, "\r\n") {
				t.Fatalf("got the line %q and %v", in.Data, err)
			}
			if bytes.Contains(bytes.ToLower(in.Data), []byte("file")) {
				continue // it could name any file on this computer as its map
			}
			if _, err := in.parse(); err != nil {
				if l := messageLine(labelOf(0, in), Invalid, err.Error()); !json.Valid(l.json) || bytes.Count(l.json, []byte("\n")) != 1 {
					t.Fatalf("got the result %q", l.json)
				}
			}
		}
	})
}

// Whatever the output holds, a resumed batch refuses it and leaves it alone, or ends with a line for each input.
func FuzzResume(f *testing.F) {
	const source = "bad\nworse\n"
	var whole bytes.Buffer
	if _, err := new(Batch).Run(f.Context(), inputs(source), &whole); err != nil {
		f.Fatal(err)
	}
	f.Add(whole.Bytes())
	f.Add(whole.Bytes()[:whole.Len()-9])
	f.Fuzz(func(t *testing.T, earlier []byte) {
		after, _, err := resume(t, t.Context(), Batch{Workers: 1}, source, earlier)
		if err != nil && !bytes.Equal(after, earlier) || err == nil && len(untimed(after)) != 2 {
			t.Errorf("got %q and %v", after, err)
		}
	})
}
