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
	for seed := range uint64(2) {
		use := gearUseOf(mustArrive(t, s, noisy("speed", "steer"), seed).Track)
		if use.changes > 1 || use.reversed > 9 || use.shortestPause < 1.5 || use.steeringBeyondOnePerMetre > 0.01 {
			t.Errorf("seed %d: %+v", seed, use)
		}
	}
}

// The way back is nearly all that the car may reverse, so what is left after a change of scene is too little to go on with.
func TestTheDriverCarriesWhatIsLeftOfItsReverse(t *testing.T) {
	for name, change := range map[string]func(s *scenario.Scenario){
		"a detour": func(s *scenario.Scenario) {
			s.Obstacles = []scenario.Obstacle{{Shape: scenario.Ball{Radius: 2, Center: []float64{-12, 0}}}}
		},
		"a stricter limit": func(s *scenario.Scenario) { s.MaxReverse = new(8.0) },
	} {
		s := parse(t, `
vehicle: {model: car, wheelbase: 1, shape: {box: {min: [-0.3, -0.4], max: [1.3, 0.4]}}, limits: {speed: 1, accel: 1, steer: 0.4, steer_rate: 1}}
start: {x: 0, y: 0}
goal: {x: -20, y: 0, tolerance: {position: 0.2, yaw: 0.1}}
max_reverse: 20.2`)
		later, o := s.Clone(), noisy("speed", "steer")
		change(later)
		o.Observe = func(m *obca.Measurement) {
			if math.Abs(m.T-6) < o.Period/2 {
				m.Scene = later
			}
		}
		run := mustArrive(t, s, o, 1)
		if use := gearUseOf(run.Track); use.reversed > *later.MaxReverse || use.reversed < 5 || run.Plans < 2 {
			t.Errorf("after %s: %+v in %d plans", name, use, run.Plans)
		}
	}
}
