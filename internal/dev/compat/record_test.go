package compat

import (
	"path/filepath"
	"testing"
)

func TestARecordOnlyGrowsAndOnlyOnRequest(t *testing.T) {
	path := filepath.Join(t.TempDir(), "record.txt")
	for i, step := range []struct {
		record   string
		features []string
		passes   bool
	}{
		{"1", []string{"b", "a"}, true},
		{"", []string{"a", "b"}, true},
		{"", []string{"a", "b", "c"}, false},
		{"1", []string{"a", "c"}, false},
		{"1", []string{"a", "b", "c"}, true},
		{"", []string{"a", "b"}, false},
	} {
		t.Setenv(recordSwitch, step.record)
		if err := Compare(path, step.features); (err == nil) != step.passes {
			t.Errorf("step %d: got %v", i, err)
		}
	}
}
