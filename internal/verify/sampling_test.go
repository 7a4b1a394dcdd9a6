package verify

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// vehicles has limits too wide for random inputs to break.
func vehicles() map[string]*scenario.Scenario {
	wide := map[string]scenario.Range{}
	for _, key := range []string{"speed", "accel", "steer", "steer_rate", "yaw_rate", "yaw_accel", "rotor_speed", "velocity", "tilt", "body_rate"} {
		wide[key] = both(50)
	}
	all := map[string]*scenario.Scenario{}
	for model, parameters := range map[string]map[string][]float64{
		"car":        {"wheelbase": {2.5}},
		"trailer":    {"wheelbase": {2.5}, "trailer_length": {3}, "hitch_offset": {0.5}},
		"diffdrive":  nil,
		"quadcopter": {"mass": {0.5}, "inertia": {0.004, 0.0045, 0.005}, "arm": {0.2}, "thrust_coefficient": {0.06}, "moment_coefficient": {0.0015}},
	} {
		s := car()
		s.Vehicle.Model, s.Vehicle.Parameters, s.Vehicle.Limits, s.Start["speed"] = model, parameters, wide, 0
		s.Vehicle.Attachments = map[string]scenario.Shape{"trailer_shape": s.Vehicle.Shape}
		all[model] = s
	}
	return all
}

// sampledByPair is the oracle: the least signed distance for each interval and part, by dense sampling and brute force.
func sampledByPair(w *world.World, path traj.Trajectory, samples int) [][]float64 {
	e, poses, least := w.System.Evaluator(), make([]geom.Pose, len(w.Bodies)), make([][]float64, len(path.U))
	for k, u := range path.U {
		least[k] = slices.Repeat([]float64{math.Inf(1)}, len(w.Exact.All))
		x, h := slices.Clone(path.X[k]), (path.T[k+1]-path.T[k])/float64(samples)
		for i := range samples + 1 {
			e.Poses(x, poses)
			for j := range w.Exact.All {
				least[k][j] = min(least[k][j], distanceTo(w, poses, j, path.T[k]+float64(i)*h))
			}
			e.Advance(x, u, h, 1+20/samples, x)
		}
	}
	return least
}

func distanceTo(w *world.World, poses []geom.Pose, place int, time float64) float64 {
	part, least := w.Exact.All[place], math.Inf(1)
	for b, body := range w.Bodies {
		for _, shape := range body.Parts {
			least = min(least, geom.SignedDistance(shape, poses[b], part.Shape, part.Pose(time)).Distance)
		}
	}
	return least
}

// distanceAt measures an encounter again. A bound that is near a distance which really occurs is near the truth.
func distanceAt(w *world.World, path traj.Trajectory, at Encounter) float64 {
	e, poses, k := w.System.Evaluator(), make([]geom.Pose, len(w.Bodies)), at.Interval
	x := slices.Clone(path.X[k])
	e.Advance(x, path.U[k], at.Time-path.T[k], 50, x)
	e.Poses(x, poses)
	return distanceTo(w, poses, at.Part, at.Time)
}

func sampledClearance(w *world.World, path traj.Trajectory, samples int) float64 {
	return slices.Min(slices.Concat(sampledByPair(w, path, samples)...))
}

func randomShape(r *rand.Rand, dim int, spread float64) scenario.Shape {
	point := func(low, high float64) []float64 {
		p := make([]float64, dim)
		for i := range p {
			p[i] = low + (high-low)*r.Float64()
		}
		return p
	}
	centre, turn := point(-spread, spread), [3]float64{2: 6 * r.Float64()}
	switch r.IntN(6) {
	case 0:
		return scenario.Ball{Radius: 0.1 + r.Float64(), Center: centre}
	case 1:
		return scenario.Ellipsoid{Radii: point(0.3, 1.2), Center: centre, RPY: turn, P: []float64{2, 2, 3}[r.IntN(3)]}
	case 2:
		return scenario.Hull{centre, point(-spread, spread)}
	}
	return scenario.Box{Size: point(0.2, 2.5), Center: centre, RPY: turn}
}

func randomScene(r *rand.Rand, model string) (*scenario.Scenario, [][]float64) {
	s, dim, inputs := vehicles()[model], 2, traj.Rows(3, 2)
	rest, swing := 0.0, 0.4
	if model == "quadcopter" {
		dim, inputs, rest, swing = 3, traj.Rows(3, 4), 4.52, 0.01
	}
	for _, u := range inputs {
		for i := range u {
			u[i] = rest + swing*(2*r.Float64()-1)
		}
	}
	s.Start["speed"], s.Start["vx"], s.Start["r"], s.Start["yaw_rate"] = 3*r.Float64()-1, 1, r.NormFloat64(), r.NormFloat64()
	s.Vehicle.Shape, s.Margin = randomShape(r, dim, 1), new(0.5*r.Float64())
	for range 2 {
		o := scenario.Obstacle{Shape: randomShape(r, dim, 9/float64(dim))}
		for i := range r.IntN(2) * 3 {
			o.Motion = append(o.Motion, scenario.Waypoint{T: 0.8*float64(i) + 0.2*r.Float64(), X: r.Float64(), Y: r.Float64(), Yaw: 0.5 * r.Float64()})
		}
		s.Obstacles = append(s.Obstacles, o)
	}
	return s, inputs
}

func TestAgainstDenseSampling(t *testing.T) {
	v := New()
	for seed, model := range []string{"car", "trailer", "diffdrive", "quadcopter"} {
		r, verdicts := rand.New(rand.NewPCG(uint64(seed), 1)), map[Verdict]int{}
		for scene := range 60 {
			s, inputs := randomScene(r, model)
			w, path := drive(t, s, 0.6, inputs...)
			report, _ := v.Check(t.Context(), w, path, Options{})
			verdicts[report.Verdict()]++
			sampled := sampledByPair(w, path, 300)
			least := slices.Min(slices.Concat(sampled...))
			if loss := distanceAt(w, path, report.Closest) - report.Clearance; report.Clearance > least+1e-6 || loss > 1.1*accuracy+farShare*max(least-preciseRange, 0) {
				t.Errorf("%s %d: the clearance is %v, sampling finds %v", model, scene, report.Clearance, least)
			}
			for _, thin := range report.Thin {
				if loss := distanceAt(w, path, thin) - thin.Clearance; thin.Clearance > sampled[thin.Interval][thin.Part]+1e-6 || loss > 2*thinAccuracy {
					t.Errorf("%s %d: %+v is no lower bound, or is %v below the distance at its time", model, scene, thin, loss)
				}
				sampled[thin.Interval][thin.Part] = math.Inf(1)
			}
			if rest := slices.Min(slices.Concat(sampled...)); rest < max(w.Margin-Tolerance, 0) {
				t.Errorf("%s %d: a clearance of %v with a margin of %v is not listed as thin", model, scene, rest, w.Margin)
			}
		}
		if verdicts[Broken] > 0 || verdicts[Clear] == 0 || verdicts[Colliding] == 0 {
			t.Errorf("%s: the scenes' verdicts are %v", model, verdicts)
		}
	}
}
