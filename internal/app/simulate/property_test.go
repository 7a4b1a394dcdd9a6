package simulate

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/dev/scenegen"
	"github.com/obca/obca/internal/drive"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

var long = flag.Bool("long", false, "drive through all the random scenes")

// randomLoop gives a scene a goal region, and a loop whose noise suits the vehicle's size. The scenes
// leave as little as 1% of its length beyond the margin.
func randomLoop(t *testing.T, s *scenario.Scenario, seed uint64) Options {
	w, err := world.New(s)
	if err != nil {
		t.Fatal(err)
	}
	v, err := drive.NewVehicle(w)
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(seed, 2))
	o := Options{ModelError: 0.02, Patience: 30, DriverOptions: obca.DriverOptions{
		Period: []float64{0.05, 0.1}[random.IntN(2)], Delay: 0.3 * random.Float64(), Noise: map[string]float64{},
	}}
	level := 0.5 + random.Float64()
	for i, state := range w.Model.States {
		switch {
		case state.Heading:
			o.Noise[state.Name] = 0.015 * level
		case v.Internal[i]:
			o.Noise[state.Name] = 0.01 * level * v.Scale[i]
		default:
			o.Noise[state.Name] = 0.003 * level * v.Size
		}
	}
	s.Tolerance.Position, s.Tolerance.Yaw = math.Max(0.03*v.Size, 0.01), 0.08
	return o
}

// sparingTheEnds leaves out the moving obstacles that run through the start or the goal. The known solution
// sets off at once and never stands at its goal, which no vehicle with a delay can copy.
func sparingTheEnds(t *testing.T, s *scenario.Scenario) []scenario.Obstacle {
	return slices.DeleteFunc(slices.Clone(s.Obstacles), func(o scenario.Obstacle) bool {
		if len(o.Motion) == 0 {
			return false
		}
		alone := s.Clone()
		alone.Obstacles = []scenario.Obstacle{o}
		w, err := world.New(alone)
		if err != nil {
			t.Fatal(err)
		}
		return slices.ContainsFunc([][]float64{w.Start, w.Goal.State}, func(x []float64) bool {
			standing := traj.Trajectory{T: []float64{0, o.Motion[len(o.Motion)-1].T + 1}, X: [][]float64{x, x}, U: [][]float64{w.RestInputs()}}
			report, _ := verify.New().Check(t.Context(), w, standing, verify.Options{})
			return report.Clearance < w.Margin+0.05*w.Bodies[0].Reach
		})
	})
}

// Each scene is built around a known solution. No drive may touch anything, and few may fail to arrive.
func TestNoisyDrivesThroughRandomScenesArriveWithoutContact(t *testing.T) {
	var drives, misses atomic.Int64
	t.Cleanup(func() {
		if t.Logf("%d of %d drives do not arrive", misses.Load(), drives.Load()); 100*misses.Load() > drives.Load() {
			t.Error("that is more than 1%")
		}
	})
	for _, family := range []struct {
		model       string
		moving      bool
		short, long uint64
	}{
		{"car", false, 3, 180}, {"diffdrive", false, 3, 150}, {"trailer", false, 1, 100}, {"omni", false, 2, 80},
		{"tricycle", false, 2, 80}, {"articulated", false, 2, 80}, {"train", false, 1, 40}, {"custom", false, 2, 60},
		{"car", true, 2, 70}, {"diffdrive", true, 2, 70}, {"trailer", true, 1, 30}, {"omni", true, 1, 20},
		{"tricycle", true, 1, 20}, {"articulated", true, 1, 20},
	} {
		name, count := family.model, family.short
		if family.moving {
			name += " in traffic"
		}
		if *long {
			count = family.long
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var missed, plans int
			for seed := range count {
				s := scenegen.Solvable(family.model, seed, family.moving)
				s.Obstacles = sparingTheEnds(t, s)
				run := mustDrive(t, s, randomLoop(t, s, seed), seed)
				if plans += run.Plans; run.Contact {
					t.Errorf("seed %d: at %.1f s %s", seed, run.Duration, run.Message)
				} else if !run.Arrived {
					missed++
					t.Logf("seed %d: at %.1f s, after %d plans, %.200s", seed, run.Duration, run.Plans, run.Message)
				}
			}
			t.Logf("%d of %d drives do not arrive; %d plans", missed, count, plans)
			drives.Add(int64(count))
			misses.Add(int64(missed))
		})
	}
}

func mustDrive(t *testing.T, s *scenario.Scenario, o Options, seed uint64) Run {
	t.Helper()
	run, err := Drive(t.Context(), s, o, seed)
	if err != nil {
		t.Fatal(err)
	}
	return run
}
