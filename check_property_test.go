package obca_test

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/dev/scenegen"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/scenario"
)

// eachGoodPlan runs a test on a plan for each kind of vehicle, or with -long on many.
func eachGoodPlan(t *testing.T, test func(*testing.T, *rand.Rand, *scenario.Scenario, *obca.Result)) {
	scenes := []*scenario.Scenario{example(t, "reverse-parking"), example(t, "quadcopter-window"), scenegen.Solvable("diffdrive", 0, false), scenegen.Solvable("trailer", 0, false)}
	for seed := uint64(1); *long && seed <= 10; seed++ {
		scenes = append(scenes, scenegen.Solvable("car", seed, false), scenegen.Solvable("diffdrive", seed, false), scenegen.Solvable("trailer", seed, false), scenegen.Clutter(seed))
	}
	for i, s := range scenes {
		t.Run(s.Name, func(t *testing.T) {
			test(t, rand.New(rand.NewPCG(uint64(i), 11)), s, planOK(t, s, obca.Options{Workers: 1}))
		})
	}
}

func copyOf(t obca.Trajectory) obca.Trajectory {
	c := traj.Trajectory{T: t.T, X: t.States, U: t.Inputs}.Clone()
	return obca.Trajectory{T: c.T, States: c.X, Inputs: c.U}
}

// finely cuts each interval into pieces, which is the same motion.
func finely(t *testing.T, r *obca.Result, pieces int) (fine obca.Trajectory) {
	for k, u := range r.Inputs {
		for i := range pieces {
			time := r.T[k] + (r.T[k+1]-r.T[k])*float64(i)/float64(pieces)
			x, _, err := r.Sample(time)
			if err != nil {
				t.Fatal(err)
			}
			fine.T, fine.States, fine.Inputs = append(fine.T, time), append(fine.States, x), append(fine.Inputs, u)
		}
	}
	fine.T, fine.States = append(fine.T, r.Duration), append(fine.States, r.States[len(r.Inputs)])
	return copyOf(fine)
}

func TestCheckRejectsEachSmallBreak(t *testing.T) {
	eachGoodPlan(t, func(t *testing.T, random *rand.Rand, good *scenario.Scenario, r *obca.Result) {
		fine, sign := finely(t, r, 40), func() float64 { return float64(2*random.IntN(2) - 1) }
		type path = *obca.Trajectory
		breaks := map[string]func(s *scenario.Scenario, p path){
			"nothing": func(*scenario.Scenario, path) {},
			"one state at one knot": func(_ *scenario.Scenario, p path) {
				p.States[random.IntN(len(p.T))][random.IntN(len(r.StateNames))] += 0.0021 * sign()
			},
			"one input": func(_ *scenario.Scenario, p path) {
				k := random.IntN(len(p.Inputs))
				p.Inputs[k][random.IntN(len(r.InputNames))] += 0.003 * sign() / (p.T[k+1] - p.T[k])
			},
			"the clock": func(_ *scenario.Scenario, p path) {
				for k, scale := 0, 1+0.02*sign(); k < len(p.T); k++ {
					p.T[k] *= scale
				}
			},
			"a slide in small steps": func(s *scenario.Scenario, p path) {
				*p = copyOf(fine)
				s.Obstacles, s.Bounds, s.Tolerance.Position = nil, nil, 1
				from, axis, step := random.IntN(len(p.T)-40), random.IntN(2), 0.0005*sign()
				for k, x := range p.States[from:] {
					x[axis] += step * float64(min(k, 40))
				}
			},
			"a speck on the way": func(s *scenario.Scenario, _ path) {
				at := fine.States[random.IntN(len(fine.T))][:len(pointIn(s))]
				s.Obstacles = append(s.Obstacles, scenario.Obstacle{Shape: scenario.Point(at)})
			},
			"a speck that is there for a millisecond": func(s *scenario.Scenario, _ path) {
				k := 1 + random.IntN(len(fine.T)-2)
				x, time := fine.States[k], fine.T[k]
				s.Obstacles = append(s.Obstacles, scenario.Obstacle{Shape: scenario.Point(x[:len(pointIn(s))]), Motion: []scenario.Waypoint{
					{T: time - 5e-4, X: 1e3}, {T: time}, {T: time + 5e-4, Y: 1e3}}})
			},
			"the margin": func(s *scenario.Scenario, _ path) { s.Margin = new(*r.MinClearance + 0.003) },
			"the goal": func(s *scenario.Scenario, p path) {
				s.Goal["x"], s.Tolerance.Position = p.States[len(p.Inputs)][0]+0.0012*sign(), 0
			},
			"a limit's peak": func(s *scenario.Scenario, _ path) { tightenALimit(random, s, r.StateNames, fine.States) },
		}
		for _, name := range slices.Sorted(maps.Keys(breaks)) {
			for range 4 {
				s, p := good.Clone(), copyOf(r.Trajectory)
				breaks[name](s, &p)
				if s.Validate() != nil { // the limit now excludes an end
					continue
				}
				if report, err := obca.Check(t.Context(), s, p); err != nil || (report.Status == obca.OK) != (name == "nothing") {
					t.Errorf("with %s broken: %+v, %v", name, report, err)
				}
			}
		}
	})
}

// pointIn returns the scenario's start as coordinates.
func pointIn(s *scenario.Scenario) []float64 {
	if z, flies := s.Start["z"]; flies {
		return []float64{s.Start["x"], s.Start["y"], z}
	}
	return []float64{s.Start["x"], s.Start["y"]}
}

// tightenALimit sets one limit just under the peak of the motion, which may lie between knots.
func tightenALimit(random *rand.Rand, s *scenario.Scenario, names []string, states [][]float64) {
	var keys []string
	peaks := map[string]float64{}
	for _, c := range [][3]string{{"speed", "speed"}, {"steer", "steer"}, {"yaw_rate", "yaw_rate"}, {"hitch_angle", "trailer_yaw", "yaw"}, {"tilt", "roll"}, {"velocity", "vx"}, {"body_rate", "q"}} {
		if i := slices.Index(names, c[1]); i >= 0 {
			keys = append(keys, c[0])
			for _, x := range states {
				value := x[i]
				if from := slices.Index(names, c[2]); from >= 0 {
					value -= x[from]
				}
				peaks[c[0]] = max(peaks[c[0]], math.Abs(value))
			}
		}
	}
	key := keys[random.IntN(len(keys))]
	s.Vehicle.Limits[key] = scenario.Range{Min: 0.0011 - peaks[key], Max: peaks[key] - 0.0011}
}

// savedPoses samples the columns that place the bodies, and rounds them as a file would.
func savedPoses(t *testing.T, r *obca.Result, step float64, decimals int) obca.PoseTrack {
	samples, err := r.Resample(step)
	if err != nil {
		t.Fatal(err)
	}
	round := func(v float64) float64 { return math.Round(v*math.Pow10(decimals)) / math.Pow10(decimals) }
	p := obca.PoseTrack{Rows: make([][]float64, len(samples.T))}
	for _, time := range samples.T {
		p.T = append(p.T, round(time))
	}
	for i, name := range r.StateNames {
		if slices.Contains([]string{"x", "y", "z", "yaw", "trailer_yaw"}, name) {
			p.Names = append(p.Names, name)
			for k, x := range samples.States {
				p.Rows[k] = append(p.Rows[k], round(x[i]))
			}
		}
	}
	return p
}

func TestCheckPosesPassesHonestRowsAndRejectsBrokenOnes(t *testing.T) {
	eachGoodPlan(t, func(t *testing.T, random *rand.Rand, good *scenario.Scenario, r *obca.Result) {
		judge := func(what string, p obca.PoseTrack, ok bool) {
			s := between(good.Clone(), p) // only the motion itself is left to be at fault
			s.Obstacles, s.Bounds = nil, nil
			if report, err := obca.CheckPoses(t.Context(), s, p); err != nil || (report.Status == obca.OK) != ok {
				t.Errorf("%s: %+v, %v", what, report, err)
			}
		}
		judge("100 rows a second", savedPoses(t, r, 0.01, 3), true)
		judge("10 rows a second", savedPoses(t, r, 0.1, 3), true)
		judge("2 rows a second", savedPoses(t, r, 0.5, 4), true)
		path := savedPoses(t, r, 0.1, 4)
		path.T = nil
		judge("no times", path, true)

		breaks := map[string]func(p obca.PoseTrack, k int){
			"a fifth too fast": func(p obca.PoseTrack, _ int) {
				for k := range p.T {
					p.T[k] *= 0.8
				}
			},
			"a leap": func(p obca.PoseTrack, k int) {
				for _, row := range p.Rows[k:] {
					row[0], row[1] = row[0]+0.2, row[1]+0.2
				}
			},
			"one row astray": func(p obca.PoseTrack, k int) { p.Rows[k][random.IntN(len(p.Names))] += 0.2 },
		}
		names := slices.Sorted(maps.Keys(breaks))
		if !*long { // finding no motion takes far longer than finding one, and in space seconds
			names = names[random.IntN(len(names)):][:3-len(pointIn(good))]
		}
		for _, name := range names {
			p := savedPoses(t, r, 0.05, 4)
			breaks[name](p, 1+random.IntN(len(p.T)-2))
			judge(name, p, false)
		}
	})
}
