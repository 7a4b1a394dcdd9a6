package main

import (
	"strings"
	"testing"

	"github.com/obca/obca/internal/dev/scenegen"
	"github.com/obca/obca/scenario"
)

func TestARowShowsWhatAHeuristicChanges(t *testing.T) {
	var out strings.Builder
	if err := run(&out, []*scenario.Scenario{scenegen.Clutter(0), scenegen.Solvable("car", 1, false)}, "shortcuts"); err != nil {
		t.Fatal(err)
	}
	if rows := strings.Split(strings.TrimSpace(out.String()), "\n"); len(rows) != 3 || !strings.HasPrefix(rows[2], "| shortcuts | 0 | 0 |") || strings.HasSuffix(rows[2], "1.00× |") {
		t.Errorf("the table is\n%s", out.String())
	}
}
