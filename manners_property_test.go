package obca_test

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/dev/scenegen"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

var keep = flag.String("keep", "", "write the mixed scenes into this `folder`")

// Each scene has a solution, and a random mix of routes, preferences and optional limits.
func TestMixesOfMannersAreSolvedAndKept(t *testing.T) {
	type family struct {
		scene       func(seed uint64) *scenario.Scenario
		short, long uint64
	}
	families := map[string]family{"quadcopter": {scenegen.ManneredFlight, 4, 60}}
	for _, model := range []string{"car", "diffdrive", "trailer", "omni", "tricycle", "articulated", "train", "custom"} {
		families[model] = family{func(seed uint64) *scenario.Scenario { return scenegen.Mannered(model, seed, seed%4 == 3) }, 8, 120}
	}
	for name, family := range families {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			count, solved := family.short, uint64(0)
			if *long {
				count = family.long
			}
			for seed := range count {
				s := family.scene(seed)
				if *keep != "" {
					data, _ := s.MarshalJSON()
					if err := os.WriteFile(filepath.Join(*keep, fmt.Sprintf("%s-%d.json", name, seed)), data, 0o600); err != nil {
						t.Fatal(err)
					}
				}
				if r := planWithManners(t, s); r.Status == obca.OK {
					solved++
				} else {
					t.Logf("seed %d: %s in %.0f ms: %s", seed, r.Status, r.Stats.TotalMS, r.Message)
				}
			}
			if t.Logf("solved %d of %d", solved, count); count-solved > count/20 {
				t.Error("more than one in twenty failed")
			}
		})
	}
}

// planWithManners plans, and holds a trajectory to all that the scenario asks for, by dense sampling.
func planWithManners(t *testing.T, s *scenario.Scenario) *obca.Result {
	t.Helper()
	r, err := obca.Plan(t.Context(), s, obca.Options{Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	if r.Status != obca.Failed {
		for _, fault := range mannersFaults(t, s, r) {
			t.Errorf("UNSAFE: %s: %s", s.Name, fault)
		}
	}
	return r
}

// instant has the states and inputs by name, and the time as t.
type instant map[string]float64

func instantAt(r *obca.Result, time float64) instant {
	state, input, _ := r.Sample(time)
	at, names := instant{"t": time}, slices.Concat(r.StateNames, r.InputNames)
	for i, value := range slices.Concat(state, input) {
		at[names[i]] = value
	}
	return at
}

func mannersFaults(t *testing.T, s *scenario.Scenario, r *obca.Result) (faults []string) {
	const perInterval, tolerance = 12, 1e-3
	exceeds := func(excess float64, format string, args ...any) {
		if !(excess <= tolerance) && len(faults) < 3 {
			faults = append(faults, fmt.Sprintf(format, args...)+fmt.Sprintf(" by %g", excess))
		}
	}
	faults = zoneFaults(t, s, r)
	var motion []instant
	for k := range len(r.T) - 1 {
		for i := range perInterval {
			motion = append(motion, instantAt(r, r.T[k]+(r.T[k+1]-r.T[k])*float64(i)/perInterval))
		}
	}
	end := instantAt(r, r.Duration)
	motion = append(motion, end)

	for _, at := range motion {
		for key, value := range comfortOf(&s.Vehicle, at) {
			if limit, given := s.Vehicle.Limits[key]; given {
				exceeds(max(limit.Min-value, value-limit.Max), "%s leaves its limits at %.2f s", key, at["t"])
			}
		}
	}
	if len(r.ViaTimes) != len(s.Via) || !slices.IsSorted(r.ViaTimes) || (r.GoalIndex != nil) != (len(s.Goals) > 0) {
		return []string{fmt.Sprintf("the via times are %v, and the goal's index %v", r.ViaTimes, r.GoalIndex)}
	}
	for i, via := range s.Via {
		exceeds(missOf(via, instantAt(r, r.ViaTimes[i])), "via point %d is missed", i)
	}
	goal := world.GoalsOf(s)[0]
	if r.GoalIndex != nil {
		goal = s.Goals[*r.GoalIndex]
	}
	exceeds(missOf(goal, end), "the goal is missed")
	sin, cos := math.Sincos(end["yaw"])
	for k, driven := len(motion)-1, 0.0; driven < math.Abs(goal.Approach)-2*tolerance; k-- {
		if k == 0 {
			return append(faults, "the approach is too short")
		}
		dx, dy := end["x"]-motion[k]["x"], end["y"]-motion[k]["y"]
		exceeds(max(math.Abs(dy*cos-dx*sin)-0.005, math.Abs(motion[k]["yaw"]-end["yaw"])-0.01)+tolerance, "the approach is crooked")
		exceeds(math.Abs(dx*cos+dy*sin-math.Copysign(driven, goal.Approach))-0.01, "the approach turns back")
		driven += math.Hypot(motion[k]["x"]-motion[k-1]["x"], motion[k]["y"]-motion[k-1]["y"])
	}

	for i := 1.0; i <= 200 && s.Hold > 0; i++ {
		motion = append(motion, instantAt(r, r.Duration+s.Hold*i/200))
	}
	keeps := func(own *float64, gap float64) {
		margin := *cmp.Or(own, s.Margin, new(scenario.DefaultMargin))
		if exceeds(*r.MinClearance-gap+tolerance-1e-6, "the clearance is overstated"); r.Status == obca.OK {
			exceeds(margin-gap, "a margin of %g m is broken", margin)
		}
	}
	for _, o := range s.Obstacles {
		keeps(o.Margin, gapTo(t, s, o, r, motion))
	}
	if s.Map != nil {
		keeps(nil, gapToGrid(t, s, r, motion))
	}
	return faults
}

// comfortOf returns the quantities of the optional limits, from the formulas of each model.
func comfortOf(v *scenario.Vehicle, at instant) map[string]float64 {
	forward, turn, steer := at["speed"], at["yaw_rate"], at["steer"]
	switch v.Model {
	case "quadcopter":
		return map[string]float64{"speed": math.Hypot(math.Hypot(at["vx"], at["vy"]), at["vz"])}
	case "car", "trailer":
		turn = forward * math.Tan(steer) / v.Parameters["wheelbase"][0]
	case "tricycle":
		forward, turn = forward*math.Cos(steer), forward*math.Sin(steer)/v.Parameters["wheelbase"][0]
	case "articulated":
		front, rear := v.Parameters["front_length"][0], v.Parameters["rear_length"][0]
		turn = (forward*math.Sin(steer) + rear*at["steer_rate"]) / (front*math.Cos(steer) + rear)
	}
	return map[string]float64{"lateral_accel": forward * turn, "yaw_rate": turn, "jerk": at["jerk"], "accel": at["accel"]}
}

// missOf is how far an instant is outside a target, in the entries that are named.
func missOf(target scenario.Target, at instant) (miss float64) {
	offset, room := instant{}, target.Tolerance
	for name, want := range target.State {
		switch offset[name] = at[name] - want; {
		case name == "x" || name == "y" || name == "z":
		case strings.HasSuffix(name, "yaw"):
			miss = max(miss, math.Abs(math.Remainder(offset[name], 2*math.Pi))-room.Yaw)
		default:
			miss = max(miss, math.Abs(offset[name]))
		}
	}
	if sin, cos := math.Sincos(target.State["yaw"]); room.Along+room.Across > 0 {
		return max(miss, math.Abs(offset["x"]*cos+offset["y"]*sin)-room.Along, math.Abs(offset["y"]*cos-offset["x"]*sin)-room.Across)
	}
	return max(miss, math.Hypot(math.Hypot(offset["x"], offset["y"]), offset["z"])-room.Position)
}

// gapTo is the least signed distance to one obstacle at the instants.
func gapTo(t *testing.T, s *scenario.Scenario, o scenario.Obstacle, r *obca.Result, motion []instant) float64 {
	alone := *s
	alone.Obstacles, alone.Map = []scenario.Obstacle{o}, nil
	w, least := compiled(t, &alone), math.Inf(1)
	eachBody(w, r, motion, func(body world.Body, pose geom.Pose, time float64) {
		pose.T = pose.T.Sub(w.Origin)
		for _, part := range w.Exact.All {
			for i, shape := range body.Parts {
				if level(body.Heights[i], part.Height) {
					least = min(least, part.Separation(shape, pose, time, least).Distance)
				}
			}
		}
	})
	return least
}

// gapToGrid is the least signed distance at the instants to the blocked cells of a map that is not turned, or to its outside.
func gapToGrid(t *testing.T, s *scenario.Scenario, r *obca.Result, motion []instant) float64 {
	grid, least := s.Map.Grid, math.Inf(1)
	square, err := world.ConvexParts(scenario.Box{Min: []float64{0, 0}, Max: []float64{grid.Resolution, grid.Resolution}}, 2, geom.Vec{})
	if err != nil {
		t.Fatal(err)
	}
	eachBody(compiled(t, s), r, motion, func(body world.Body, pose geom.Pose, _ float64) {
		pose.T = pose.T.Sub(geom.Vec{X: grid.Origin[0], Y: grid.Origin[1]})
		cell := func(metres float64, cells int) int {
			return int(min(max(math.Floor(metres/grid.Resolution), -1), float64(cells)))
		}
		near := body.Reach + max(least, 0)
		for row := cell(pose.T.Y-near, grid.Height); row <= cell(pose.T.Y+near, grid.Height); row++ {
			for column := cell(pose.T.X-near, grid.Width); column <= cell(pose.T.X+near, grid.Width); column++ {
				if min(row, column) < 0 || row == grid.Height || column == grid.Width || grid.Blocked[row*grid.Width+column] {
					corner := geom.PlanarPose(float64(column)*grid.Resolution, float64(row)*grid.Resolution, 0)
					least = min(least, geom.SignedDistance(body.Parts[0], pose, square[0], corner).Distance)
				}
			}
		}
	})
	return least
}

func compiled(t *testing.T, s *scenario.Scenario) *world.World {
	w, err := world.New(s)
	if err != nil {
		t.Fatal(err)
	}
	return w
}

// eachBody visits each body at each instant, with its pose in the scenario's frame.
func eachBody(w *world.World, r *obca.Result, motion []instant, visit func(body world.Body, pose geom.Pose, time float64)) {
	e, poses, x := w.System.Evaluator(), make([]geom.Pose, len(w.Bodies)), make([]float64, len(w.Start))
	for _, at := range motion {
		for i, name := range r.StateNames {
			x[i] = at[name]
		}
		e.Poses(x, poses)
		for b, body := range w.Bodies {
			visit(body, poses[b], at["t"])
		}
	}
}
