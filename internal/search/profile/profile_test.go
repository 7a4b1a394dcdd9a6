package profile

import (
	"math"
	"math/rand/v2"
	"testing"
)

// road is 20 m with a top speed of 2 m/s and an acceleration of 1 m/s², a station every 0.1 m.
func road() *Course {
	c := &Course{Stations: []Station{{Cap: 2}}}
	for range 200 {
		c.Stations = append(c.Stations, Station{Length: 0.1, Rise: 1, Fall: 1, Cap: 2})
	}
	return c
}

func duration(marks []Mark) float64 { return marks[len(marks)-1].Time }

// checkDrivable integrates the speeds, and compares them with the stations and their limits.
func checkDrivable(t *testing.T, c *Course, marks []Mark) {
	t.Helper()
	place := func(m Mark) float64 { return 0.1 * (float64(m.Station) - m.Behind) }
	for i, m := range marks[1:] {
		before, station := marks[i], c.Stations[m.Station]
		seconds := m.Time - before.Time
		accel := (m.Speed - before.Speed) / seconds
		if seconds <= 0 || accel > 1+1e-6 || accel < -1-1e-6 || m.Behind == 0 && m.Speed > station.Cap {
			t.Fatalf("from %+v to %+v breaks a limit", before, m)
		}
		if moved := seconds * (m.Speed + before.Speed) / 2; math.Abs(moved-(place(m)-place(before))) > 1e-9 {
			t.Fatalf("from %+v to %+v the speeds cover %g m", before, m, moved)
		}
	}
	if last := marks[len(marks)-1]; marks[0].Speed != c.First || last.Speed != c.Last || last.Station != len(c.Stations)-1 {
		t.Fatalf("runs from %+v to %+v", marks[0], last)
	}
}

func TestFastestIsTheTrapezoid(t *testing.T) {
	c := road()
	if got := duration(c.Fastest()); math.Abs(got-12) > 1e-9 {
		t.Errorf("rest to rest takes %g s, want 12", got)
	}
	c.First, c.Stations[100].Cap = 2, 0
	if got := duration(c.Fastest()); math.Abs(got-13) > 1e-9 {
		t.Errorf("a rolling start and a stop take %g s, want 13", got)
	}
}

func TestRandomCapsAreKept(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 50 {
		c := road()
		for range 10 {
			c.Stations[2+2*r.IntN(98)].Cap = float64(r.IntN(4)) / 2
		}
		checkDrivable(t, c, c.Refine(c.Fastest(), 0.07))
	}
}

// closure blocks some stations for some time.
type closure struct {
	first, last int
	from, until float64
}

func (c closure) Pace() (tick, until float64) { return 0.1, min(c.until, 1000) }

func (c closure) Blocked(station int, time float64) bool {
	return station >= c.first && station <= c.last && time >= c.from && time <= c.until
}

func TestYield(t *testing.T) {
	for name, test := range map[string]struct {
		closure
		least, most float64
	}{
		"goes first":          {closure{95, 105, 7, 30}, 12, 12.001},
		"slows down":          {closure{95, 105, 5, 7}, 13.25, 13.7},
		"waits long":          {closure{95, 105, 0, 300}, 306.25, 330},
		"leaves a place soon": {closure{0, 30, 4, 100}, 12, 12.001},
	} {
		c := road()
		marks := c.Yield(test.closure)
		if marks == nil || duration(marks) < test.least-1e-6 || duration(marks) > test.most {
			t.Fatalf("%s: got %v", name, marks)
		}
		checkDrivable(t, c, c.Refine(marks, 0.2))
		for _, m := range marks {
			if test.Blocked(m.Station, m.Time) {
				t.Errorf("%s: blocked at %+v", name, m)
			}
		}
	}
	if marks := road().Yield(closure{95, 105, 0, math.Inf(1)}); marks != nil {
		t.Errorf("passed a closure that never lifts in %g s", duration(marks))
	}
}
