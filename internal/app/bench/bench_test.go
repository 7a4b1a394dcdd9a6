package bench

import (
	"bytes"
	"strings"
	"testing"
)

func TestPercentilesAreByNearestRank(t *testing.T) {
	s := sample{5, 1, 4, 2, 3}
	if s.percentile(0) != 1 || s.median() != 3 || s.percentile(61) != 4 || s.percentile(99) != 5 || s.mean() != 3 {
		t.Errorf("%g, %g, %g, %g and the mean %g", s.percentile(0), s.median(), s.percentile(61), s.percentile(99), s.mean())
	}
}

func TestThePaperHas204Problems(t *testing.T) {
	sets := (&Run{Every: 1}).paperSets()
	last := sets[1].problems[83].Start
	if len(sets[0].problems) != 84 || len(sets[1].problems) != 84 || len(sets[2].problems) != 36 || last["x"] != 10 || last["y"] != 9.5 {
		t.Errorf("%d, %d and %d problems, and the last start is %v", len(sets[0].problems), len(sets[1].problems), len(sets[2].problems), last)
	}
}

func TestPaperPrintsThePublishedFiguresAndDrawsSixMaps(t *testing.T) {
	var out, picture bytes.Buffer
	figure, err := (&Run{Out: &out, Every: 40, Progress: func(int, int) {}}).Paper(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if text := out.String(); !strings.Contains(text, "14972") || strings.Count(text, "3/3") != 8 || strings.Count(text, "1/1") != 4 {
		t.Errorf("it prints\n%s", text)
	}
	if err := figure.Write(&picture, "svg"); err != nil || len(figure.charts) != 6 {
		t.Errorf("%d maps: %v", len(figure.charts), err)
	}
}

func TestEveryReplanOnAChangingGridKeepsItsWarmStart(t *testing.T) {
	grids, err := (&Run{Every: 10, Progress: func(int, int) {}}).changingGrids(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range grids.rows[1:] {
		if !strings.HasSuffix(row, "×\t0") {
			t.Errorf("some needed a search: %s", row)
		}
	}
}
