package simulate

import (
	"testing"

	"github.com/obca/obca/scenario"
)

func TestItDrivesUnderWhatIsAboveIt(t *testing.T) {
	s := aisle(t)
	s.Vehicle.Shape = scenario.Prism{Shape: s.Vehicle.Shape, Height: scenario.Range{Max: 1}}
	free, above := mustArrive(t, s, noisy(), 1), &scenario.Range{Min: 1, Max: 2}
	s.Obstacles = append(s.Obstacles,
		scenario.Obstacle{Shape: scenario.Box{Min: []float64{-1, -1}, Max: []float64{4, 1}}, Height: above},
		scenario.Obstacle{Shape: scenario.Ball{Radius: 0.5}, Height: above, Motion: []scenario.Waypoint{{X: 10}, {T: 10, X: 3}}},
	)
	if run := mustArrive(t, s, noisy(), 1); run.Duration > 1.05*free.Duration || *run.MinClearance < 0.05 {
		t.Errorf("it takes %g s for %g s, with a clearance of %g m", run.Duration, free.Duration, *run.MinClearance)
	}
}
