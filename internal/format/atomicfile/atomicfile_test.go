package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func writeString(s string, fault error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return errors.Join(err, fault)
	}
}

func TestAFailedWriteLeavesTheOldFileAndNothingElse(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "out.txt")
	if err := errors.Join(Check(path), Write(path, writeString("old", nil))); err != nil {
		t.Fatal(err)
	}
	if Write(path, writeString(strings.Repeat("new", 10000), errors.New("broke"))) == nil {
		t.Error("the fault was lost")
	}
	data, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(folder); string(data) != "old" || len(entries) != 1 {
		t.Errorf("the file has %.10q, and the folder %v", data, entries)
	}
}

func TestWriteFollowsALinkAndKeepsPermissions(t *testing.T) {
	target, link := filepath.Join(t.TempDir(), "target"), filepath.Join(t.TempDir(), "link")
	if err := errors.Join(os.WriteFile(target, nil, 0o600), os.Symlink(target, link)); err != nil {
		t.Skip(err)
	}
	before, _ := os.Stat(target)
	if err := Write(link, writeString("new", nil)); err != nil {
		t.Fatal(err)
	}
	data, _ := os.ReadFile(target)
	if after, _ := os.Stat(target); string(data) != "new" || after.Mode() != before.Mode() {
		t.Errorf("the target has %q and mode %v", data, after.Mode())
	}
}

func TestWriteKeepsADanglingLink(t *testing.T) {
	folder := t.TempDir()
	in := func(name string) string { return filepath.Join(folder, name) }
	if err := errors.Join(os.Symlink("second", in("first")), os.Symlink("target", in("second")), os.Symlink("loop", in("loop"))); err != nil {
		t.Skip(err)
	}
	err := Write(in("first"), writeString("new", nil))
	data, _ := os.ReadFile(in("target"))
	if next, _ := os.Readlink(in("first")); err != nil || string(data) != "new" || next != "second" {
		t.Errorf("the target has %q, the link leads to %q, and the error is %v", data, next, err)
	}
	if err := Write(in("loop"), writeString("new", nil)); err == nil || !strings.Contains(err.Error(), "loop of") {
		t.Errorf("with a loop of links: %v", err)
	}
}

func TestCheckNamesTheCause(t *testing.T) {
	folder := t.TempDir()
	for path, want := range map[string]string{folder: "not a regular file", filepath.Join(folder, "no", "out"): "folder does not exist"} {
		if err := Check(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
