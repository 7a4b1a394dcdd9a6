package simulate

import (
	"math"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

// gearUse is what a true track shows of the gears. As for any base, creeping counts as standing.
type gearUse struct {
	changes                   int
	reversed, shortestPause   float64
	steeringBeyondOnePerMetre float64 // rad, in all
}

func gearUseOf(track obca.Trajectory) gearUse {
	const creep, speed, steer = 0.03, 3, 4
	use, gear, moved := gearUse{shortestPause: math.Inf(1)}, 0.0, 0.0
	for k := 1; k < len(track.T); k++ {
		from, to := track.States[k-1], track.States[k]
		metres := math.Hypot(to[0]-from[0], to[1]-from[1])
		if from[speed]+to[speed] < 0 {
			use.reversed += metres
		}
		use.steeringBeyondOnePerMetre += max(math.Abs(to[steer]-from[steer])-metres, 0)
		if math.Abs(to[speed]) > creep {
			if to[speed]*gear < 0 {
				use.changes, use.shortestPause = use.changes+1, min(use.shortestPause, track.T[k]-moved)
			}
			gear, moved = to[speed], track.T[k]
		}
	}
	return use
}

func TestTheDriverKeepsTheLimitsOnGearsAndSteering(t *testing.T) {
	s, err := scenario.Example("reverse-parking")
	if err != nil {
		t.Fatal(err)
	}
	s.Tolerance = scenario.Tolerance{Position: 0.15, Yaw: 0.05}
	s.MaxGearChanges, s.MaxReverse, s.Vehicle.GearChangeTime = new(1), new(9.0), 1.5
	s.Vehicle.Limits["steer_per_metre"] = scenario.Range{Min: -1, Max: 1}
	for seed := range uint64(6) {
		use := gearUseOf(mustArrive(t, s, noisy("speed", "steer"), seed).Track)
		if use.changes > 1 || use.reversed > 9 || use.shortestPause < 1.5 || use.steeringBeyondOnePerMetre > 0.01 {
			t.Errorf("seed %d: %+v", seed, use)
		}
	}
}
