package obca_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
	"github.com/obca/obca/vehicle"
)

// sampledSelfGap is the least distance, at many instants, between any two bodies that are apart when the
// vehicle stands straight. It knows nothing of joints.
func sampledSelfGap(t testing.TB, s *scenario.Scenario, path obca.Trajectory, steps int) (least, time float64) {
	t.Helper()
	w, err := world.New(s)
	if err != nil {
		t.Fatal(err)
	}
	e, poses := w.System.Evaluator(), make([]geom.Pose, len(w.Bodies))
	gaps := func(x []float64) (all []float64) {
		e.Poses(x, poses)
		for a, first := range w.Bodies {
			for b := a + 1; b < len(w.Bodies); b++ {
				gap := math.Inf(1)
				for i, one := range first.Parts {
					for j, other := range w.Bodies[b].Parts {
						if level(first.Heights[i], w.Bodies[b].Heights[j]) {
							gap = min(gap, geom.SignedDistance(one, poses[a], other, poses[b]).Distance)
						}
					}
				}
				all = append(all, gap)
			}
		}
		return all
	}
	straight := gaps(make([]float64, len(w.Start)))
	if s.Vehicle.Equations != nil || s.Vehicle.Custom != nil {
		straight = gaps(w.Start)
	}
	least = math.Inf(1)
	for k := 0; len(straight) > 0 && k < len(path.Inputs); k++ {
		x, step := slices.Clone(path.States[k]), (path.T[k+1]-path.T[k])/float64(steps)
		for i := range steps + 1 {
			for pair, gap := range gaps(x) {
				if straight[pair] > 1e-3 && gap < least {
					least, time = gap, path.T[k]+float64(i)*step
				}
			}
			e.Advance(x, path.Inputs[k], step, 1, x)
		}
	}
	return least, time
}

func sceneOf(t testing.TB, format string, args ...any) *scenario.Scenario {
	t.Helper()
	s, err := scenario.Parse(fmt.Appendf(nil, "version: 1\n"+format, args...), "")
	if err != nil {
		t.Fatal(err)
	}
	return s
}

const caravan = `vehicle: {model: car, wheelbase: 2.7, shape: {box: {min: [-0.9, -0.9], max: [3.6, 0.9]}},
  limits: {speed: [-1, 2], accel: 1, steer: 0.6, steer_rate: 0.6},
  trailers: [{length: 4, hitch_offset: 1.1, shape: {box: {min: [-2, -1.1], max: [3.5, 1.1]}}}]}
`

// foldingScene returns a vehicle that can bend far into itself, and a goal on open ground that tempts it to.
func foldingScene(t testing.TB, kind string, seed uint64) *scenario.Scenario {
	random := rand.New(rand.NewPCG(seed, 24))
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	ends := func(far float64) string {
		return fmt.Sprintf("start: {x: 0, y: 0}\ngoal: {x: %g, y: %g, yaw: %g}\n", between(-far, far), between(-far, far), between(-math.Pi, math.Pi))
	}
	half, gap := between(0.8, 1.3), between(0.15, 0.6)
	halves := []any{gap - 1.5, -half, half, -half, 1.5 - gap, half}
	switch kind {
	case "loader":
		return sceneOf(t, `vehicle: {model: articulated, front_length: 1.5, rear_length: 1.5, shape: {box: {min: [%g, %g], max: [2.6, %g]}},
  rear_shape: {box: {min: [-2, %g], max: [%g, %g]}}, limits: {speed: 2, accel: 1, steer: 1.2, steer_rate: 0.5}}
%s`, append(halves, ends(12))...)
	case "loader from equations":
		return sceneOf(t, `vehicle:
  model: custom
  states: [{name: x, rate: speed*cos(yaw)}, {name: y, rate: speed*sin(yaw)}, {name: speed, rate: accel, limit: 2},
    {name: yaw, rate: (speed*sin(bend) + 1.5*swing)/(1.5*cos(bend) + 1.5), heading: true}, {name: bend, rate: swing, limit: 1.2}]
  inputs: [{name: accel, limit: 1}, {name: swing, limit: 0.5}]
  bodies: [{shape: {box: {min: [%g, %g], max: [2.6, %g]}}, x: x, y: y, yaw: yaw},
    {shape: {box: {min: [-2, %g], max: [%g, %g]}}, x: x - 1.5*cos(yaw) - 1.5*cos(yaw - bend), y: y - 1.5*sin(yaw) - 1.5*sin(yaw - bend), yaw: yaw - bend}]
%s`, append(halves, ends(12))...)
	case "caravan":
		return sceneOf(t, "%s%s", strings.Replace(caravan, "3.5, 1.1", fmt.Sprint(between(2.8, 3.7), ", 1.1"), 1), ends(12))
	case "train":
		cart := fmt.Sprintf("{length: 1.2, hitch_offset: 0.5, hitch_angle: %g, shape: {box: {min: [-0.3, -0.4], max: [%g, 0.4]}}},", between(1.1, 1.6), between(0.8, 1.15))
		return sceneOf(t, `vehicle: {model: car, wheelbase: 0.9, shape: {box: {min: [-0.3, -0.35], max: [1.1, 0.35]}},
  limits: {speed: [0, 1.2], accel: 0.5, steer: 0.9, steer_rate: 0.8}, trailers: [%s]}
%s`, strings.Repeat(cart, 4+random.IntN(5)), ends(4))
	case "arm": // With both joints at 0 it would lie across the mast.
		return sceneOf(t, `vehicle:
  model: custom
  states: [{name: x, rate: speed*cos(yaw)}, {name: y, rate: speed*sin(yaw)}, {name: yaw, rate: turn, heading: true}, {name: speed, rate: accel, limit: 1},
    {name: shoulder, rate: swing, limit: 2}, {name: elbow, rate: fold, limit: 2.6}, {name: swing, rate: torque, limit: 1}]
  inputs: [{name: accel, limit: 1}, {name: turn, limit: 1}, {name: torque, limit: 2}, {name: fold, limit: 1}]
  bodies: [{shape: {union: [{circle: {radius: 0.1}}, {circle: {radius: 0.05, center: [%g, 0]}}]}, x: x, y: y, yaw: yaw},
    {shape: {box: {min: [0, -0.03], max: [0.5, 0.03]}}, x: x, y: y, yaw: yaw + shoulder},
    {shape: {box: {min: [0, -0.03], max: [0.4, 0.03]}}, x: x + 0.5*cos(yaw + shoulder), y: y + 0.5*sin(yaw + shoulder), yaw: yaw + shoulder + elbow}]
start: {x: 0, y: 0, shoulder: %g, elbow: %g}
goal: {x: %g, y: %g, yaw: %g, shoulder: %g, elbow: %g}
`, between(0.68, 0.8), between(0.5, 1.5), between(-0.3, 0.3), between(-4, 4), between(-4, 4), between(-3, 3), -between(0.5, 1.5), between(-0.3, 0.3))
	}
	// A drone swings a boom from one side to the other. It is too long to pass the skids unless it is drawn in.
	return sceneOf(t, `vehicle:
  model: custom
  states: [{name: x, rate: vx}, {name: y, rate: vy}, {name: z, rate: vz}, {name: swing, rate: turn, limit: 1.5}, {name: reach, rate: slide, limit: [0.3, 1]}]
  inputs: [{name: vx, limit: 1}, {name: vy, limit: 1}, {name: vz, limit: 1}, {name: turn, limit: 1}, {name: slide, limit: 0.5}]
  bodies: [{shape: {box: {min: [-0.1, -0.3, -1.1], max: [0.1, 0.3, %g]}}, x: x, y: y, z: z, yaw: 0},
    {shape: {box: {size: [0.2, 0.2, 0.2]}}, x: x + reach*sin(swing), y: y, z: z - reach*cos(swing), yaw: 0, pitch: -swing}]
start: {x: 0, y: 0, z: 2, swing: %g, reach: %g}
goal: {x: %g, y: 0, z: 2, swing: %g, reach: %g}
`, -between(0.65, 0.85), between(0.7, 1.4), between(0.7, 0.9), between(-2, 2), -between(0.7, 1.4), between(0.7, 0.9))
}

var foldingKinds = []string{"loader", "loader from equations", "caravan", "train", "arm", "boom"}

func TestVehiclesThatBendFarFindAWayWithoutMeetingThemselves(t *testing.T) {
	for _, kind := range foldingKinds {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			wantShare(t, trials(4, 60), 0.98, func(seed uint64) string { return unlessOK(plan(t, foldingScene(t, kind, seed), alone)) })
		})
	}
}

// Random inputs fold a vehicle into itself about as often as not. Check must agree with dense sampling.
func TestCheckFindsEveryOverlapOfAVehicleWithItself(t *testing.T) {
	for _, kind := range foldingKinds {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			overlaps, count := uint64(0), trials(30, 600)
			for seed := range count {
				s := foldingScene(t, kind, seed)
				path := randomDrive(t, s, seed)
				report, err := obca.Check(t.Context(), s, path)
				if err != nil {
					t.Fatal(err)
				}
				found, deepest := false, 0.0
				for _, v := range report.Violations {
					if v.Kind == "self" {
						found, deepest = true, max(deepest, v.Excess)
					}
				}
				gap, time := sampledSelfGap(t, s, path, 100)
				if gap < 0 && (!found || deepest < -0.95*gap-2e-3) || gap > 5e-3 && found {
					t.Errorf("seed %d: the gap is %g at %.2f s, and Check finds an overlap: %v, of %g", seed, gap, time, found, deepest)
				}
				if found {
					overlaps++
				}
			}
			if t.Logf("%d of %d overlap", overlaps, count); overlaps == 0 || overlaps == count {
				t.Error("the drives must be of both sorts")
			}
		})
	}
}

// randomDrive takes a few long intervals, so that most overlaps lie between knots. It keeps the states near their limits.
func randomDrive(t testing.TB, s *scenario.Scenario, seed uint64) obca.Trajectory {
	w, err := world.New(s)
	if err != nil {
		t.Fatal(err)
	}
	random, e := rand.New(rand.NewPCG(seed, 1)), w.System.Evaluator()
	path := obca.Trajectory{T: []float64{0}, States: [][]float64{w.Start}}
	for k, draws := 0, 0; k < 4 && draws < 40; k, draws = len(path.Inputs), draws+1 {
		u, x, seconds := w.RestInputs(), slices.Clone(path.States[k]), 0.5+2*random.Float64()
		for i, input := range w.Model.Inputs {
			u[i] = input.Max * (random.Float64() - 0.5)
		}
		if k == 0 {
			u[0] = w.Model.Inputs[0].Max
		}
		e.Advance(x, u, seconds, 400, x)
		if slices.EqualFunc(x, w.Model.States, func(value float64, v vehicle.Variable) bool { return math.Abs(value) <= 1.5*v.Max }) {
			path.T, path.States, path.Inputs = append(path.T, path.T[k]+seconds), append(path.States, x), append(path.Inputs, u)
		}
	}
	return path
}

func TestCheckOfPosesNamesTheBodiesThatOverlap(t *testing.T) {
	s := sceneOf(t, caravan+"start: {x: 0, y: 0}\ngoal: {x: 0, y: 8, yaw: 3.1416}")
	slim := s.Clone()
	slim.Vehicle.Trailers[0].Shape = scenario.Box{Min: []float64{-2, -1.1}, Max: []float64{1, 1.1}}
	samples, err := planOK(t, slim, alone).Resample(0.1)
	if err != nil {
		t.Fatal(err)
	}
	poses := obca.PoseTrack{T: samples.T, Names: []string{"x", "y", "yaw", "trailer1_yaw"}}
	for _, x := range samples.States {
		poses.Rows = append(poses.Rows, []float64{x[0], x[1], x[2], x[5]})
	}
	for _, times := range [][]float64{samples.T, nil} {
		poses.T = times
		report, err := obca.CheckPoses(t.Context(), s, poses)
		if err != nil || report.Status != obca.Failed || !strings.Contains(report.Message, "the tractor and the trailer overlap by") || report.MinClearance != nil {
			t.Errorf("%+v, %v", report, err)
		}
	}
}

func TestAnEndThatOverlapsItselfIsNamed(t *testing.T) {
	const straight, there = "start: {x: 0, y: 0}\n", "goal: {x: 30, y: 0}\n"
	for ends, want := range map[string]string{
		"start: {x: 0, y: 0, trailer1_yaw: 1}\n" + there:                                    "start_blocked: the start",
		straight + "goal: {x: 30, y: 0, trailer1_yaw: -1}":                                  "goal_blocked: the goal",
		straight + "goal: {x: 30, y: 0, trailer1_yaw: -1.2, tolerance: {yaw: 0.1}}":         "goal_blocked: the goal",
		straight + there + "via: [{x: 15, y: 0, yaw: 0, trailer1_yaw: 7.2831853}]":          "via_blocked: via point 1",
		straight + "goal: {x: 30, y: 9, yaw: 1, trailer1_yaw: -0.1, tolerance: {yaw: 0.3}}": "",
		"start: {x: 0, y: 0, trailer1_yaw: 0.78}\n" + there:                                 "", // nearer than a plan would go
	} {
		for _, o := range []obca.Options{alone, {LeastIntrusive: true}} {
			r := plan(t, sceneOf(t, caravan+ends), o)
			got := fmt.Sprintf("%s: %s", r.Reason, r.Message)
			if want == "" && r.Status != obca.OK || want != "" && !strings.HasPrefix(got, want+" makes the tractor and the trailer overlap by") {
				t.Errorf("%s\ngives %s", ends, got)
			}
		}
	}
}

func TestAJointThatLosesMostOfItsRangeIsWarnedOf(t *testing.T) {
	s := sceneOf(t, caravan+"start: {x: 0, y: 0}\ngoal: {x: 20, y: 0}")
	if w := planOK(t, s, alone).Warnings; len(w) != 1 || !strings.Contains(w[0], "the tractor and the trailer would overlap unless yaw - trailer1_yaw stays in [-0.77, 0.77]") {
		t.Errorf("the warnings are %q", w)
	}
	s.Vehicle.Trailers[0].HitchAngle = new(scenario.Within(1))
	if w := planOK(t, s, alone).Warnings; len(w) > 0 {
		t.Errorf("the warnings are %q", w)
	}
}

func TestAFleetsMembersKeepClearOfThemselves(t *testing.T) {
	s := sceneOf(t, caravan+`fleet:
  - {name: a, start: {x: 0, y: 0}, goal: {x: 0, y: 8, yaw: 3.1416}}
  - {name: b, start: {x: 30, y: 20, yaw: 3.1416}, goal: {x: 30, y: 13}}`)
	r, err := obca.Plan(t.Context(), s, alone)
	if err != nil || r.Status != obca.OK {
		t.Fatalf("%+v, %v", r, err)
	}
	for i, member := range r.Vehicles {
		judge(t, s.Alone(i), member)
	}
}
