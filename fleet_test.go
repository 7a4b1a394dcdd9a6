package obca_test

import (
	"context"
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/dev/scenegen"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// sampledApart is the oracle for fleets. On one fine clock it integrates every vehicle, and measures
// every part against those of the others and against the obstacles.
func sampledApart(t testing.TB, s *scenario.Scenario, parts []obca.Trajectory) (between, fromObstacles float64) {
	t.Helper()
	const ticks = 1500
	end, worlds := 0.0, make([]*world.World, len(parts))
	for i, part := range parts {
		var err error
		if worlds[i], err = world.New(s.Alone(i)); err != nil {
			t.Fatal(err)
		}
		end = max(end, part.T[len(part.T)-1])
	}
	type solid struct {
		shape  geom.Convex
		at     geom.Pose
		reach  float64
		height world.Height
	}
	solids := make([][ticks + 1][]solid, len(parts))
	between, fromObstacles = math.Inf(1), math.Inf(1)
	for i, w := range worlds {
		e, poses, part := w.System.Evaluator(), make([]geom.Pose, len(w.Bodies)), parts[i]
		for tick, k := 0, 0; tick <= ticks; tick++ {
			time := end * float64(tick) / ticks
			for k < len(part.Inputs) && part.T[k+1] <= time {
				k++
			}
			x := slices.Clone(part.States[k])
			if k < len(part.Inputs) {
				e.Advance(x, part.Inputs[k], time-part.T[k], 8, x)
			}
			e.Poses(x, poses)
			for b, body := range w.Bodies {
				for n, shape := range body.Parts {
					solids[i][tick] = append(solids[i][tick], solid{shape, poses[b], body.Reach, body.Heights[n]})
					for _, o := range w.Exact.All {
						if !level(body.Heights[n], o.Height) {
							continue
						}
						local := geom.Pose{R: poses[b].R, T: poses[b].T.Sub(w.Origin)}
						fromObstacles = min(fromObstacles, geom.SignedDistance(shape, local, o.Shape, o.Pose(time)).Distance)
					}
				}
			}
			for j := range i {
				for _, a := range solids[i][tick] {
					for _, b := range solids[j][tick] {
						if level(a.height, b.height) && a.at.T.Sub(b.at.T).Norm()-a.reach-b.reach < between {
							between = min(between, geom.SignedDistance(a.shape, a.at, b.shape, b.at).Distance)
						}
					}
				}
			}
		}
	}
	return between, fromObstacles
}

func trajectoriesOf(r *obca.Result) (parts []obca.Trajectory) {
	for _, part := range r.Vehicles {
		parts = append(parts, part.Trajectory)
	}
	return parts
}

// planFleet plans, and has the oracle judge whatever comes back.
func planFleet(t testing.TB, s *scenario.Scenario, o obca.Options) *obca.Result {
	t.Helper()
	r, err := obca.Plan(t.Context(), s, o)
	if err != nil {
		t.Fatal(err)
	}
	if r.Status == obca.Failed {
		if r.Message == "" || len(r.Vehicles) > 0 {
			t.Errorf("a failed plan has the message %q and %d vehicles", r.Message, len(r.Vehicles))
		}
		return r
	}
	for i, part := range r.Vehicles {
		if judge(t, s.Alone(i), part); part.Name != s.Fleet[i].Name || part.Duration > r.Duration {
			t.Errorf("vehicle %d is %s, and takes %g s of %g", i, part.Name, part.Duration, r.Duration)
		}
	}
	between, fromObstacles := sampledApart(t, s, trajectoriesOf(r))
	least, margin := min(between, fromObstacles), scenario.DefaultMargin
	if s.Margin != nil {
		margin = *s.Margin
	}
	if r.MinClearance != nil && *r.MinClearance > least+1e-6 || r.Status == obca.OK && least < margin-1e-3 || r.Status != obca.Colliding && least < 0 {
		t.Errorf("UNSAFE: %s is %s with %g m between vehicles, %g m from obstacles and a margin of %g", s.Name, r.Status, between, fromObstacles, margin)
	}
	return r
}

func planFleetOK(t testing.TB, s *scenario.Scenario) *obca.Result {
	t.Helper()
	r := planFleet(t, s, obca.Options{})
	if r.Status != obca.OK {
		t.Fatalf("%s: %s", r.Status, r.Message)
	}
	return r
}

// robots is a fleet of differential drives, 0.9 m by 0.6 m. Each route is the x, y and yaw of its start and its goal.
func robots(routes ...[6]float64) *scenario.Scenario {
	s := &scenario.Scenario{Vehicle: scenario.DiffDrive(scenario.Outline(0.9, 0.6, 0.45), scenario.Limits{
		Speed: scenario.Range{Min: -0.3, Max: 1}, Accel: scenario.Within(0.5), YawRate: scenario.Within(1), YawAccel: scenario.Within(1.5),
	})}
	for i, r := range routes {
		s.Fleet = append(s.Fleet, scenario.Member{
			Name: []string{"ash", "birch", "cedar", "elm"}[i], Start: scenario.State{"x": r[0], "y": r[1], "yaw": r[2]}, Goal: scenario.State{"x": r[3], "y": r[4], "yaw": r[5]},
		})
	}
	return s
}

func TestRandomFleetsAreNeverUnsafe(t *testing.T) {
	for name, family := range map[string]struct {
		scene       func(seed uint64) *scenario.Scenario
		short, long uint64
	}{
		"mixed": {scenegen.Mixed, 8, 300},
		"cars":  {func(seed uint64) *scenario.Scenario { return scenegen.Cars(6, 25, 20, seed) }, 2, 50},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			count, solved := family.short, 0.0
			if *long {
				count = family.long
			}
			for seed := range count {
				if r := planFleet(t, family.scene(seed), obca.Options{Workers: 1}); r.Status == obca.OK {
					solved++
				} else {
					t.Logf("seed %d: %s: %s", seed, r.Status, r.Message)
				}
			}
			if t.Logf("solved %g of %d", solved, count); solved < 0.95*float64(count) { // they need not have a solution
				t.Error("that is less than 95%")
			}
		})
	}
}

// Plans that ignore each other pass at all distances, so they try the proof at all.
func TestCheckFleetBoundsTheSampledDistanceClosely(t *testing.T) {
	for seed := range uint64(12) {
		s := scenegen.Mixed(100 + seed)
		s.Obstacles = nil
		var parts []obca.Trajectory
		for i := range s.Fleet {
			parts = append(parts, planOK(t, s.Alone(i), obca.Options{Effort: obca.Fast}).Trajectory)
		}
		report, err := obca.CheckFleet(t.Context(), s, parts)
		if err != nil {
			t.Fatal(err)
		}
		sampled, _ := sampledApart(t, s, parts)
		if got := *report.MinClearance; got > sampled+1e-6 || got < sampled-0.02-0.03*max(sampled, 0) {
			t.Errorf("seed %d: the clearance is %g, and by samples %g", seed, got, sampled)
		}
		if (report.Status == obca.Colliding) != (sampled < 0) || sampled < 0 && !strings.Contains(report.Message, "overlaps v") {
			t.Errorf("seed %d: %s (%s), and by samples %g", seed, report.Status, report.Message, sampled)
		}
	}
}

func TestCheckFleetSeesACrossingBetweenKnotsAndAParkedVehicle(t *testing.T) {
	// Each speeds up for 2 s, cruises for 18 s in one interval, and brakes.
	straight := func(x, y, yaw float64) obca.Trajectory {
		run := obca.Trajectory{T: []float64{0, 2, 20, 22}, Inputs: [][]float64{{0.5, 0}, {0, 0}, {-0.5, 0}}}
		for k, along := range []float64{0, 1, 19, 20} {
			run.States = append(run.States, []float64{x + along*math.Cos(yaw), y + along*math.Sin(yaw), yaw, []float64{0, 1, 1, 0}[k], 0})
		}
		return run
	}
	for _, c := range []struct {
		route [6]float64
		other obca.Trajectory
		want  obca.Status
	}{
		{[6]float64{10, -10, math.Pi / 2, 10, 10, math.Pi / 2}, straight(10, -10, math.Pi/2), obca.Colliding},
		{[6]float64{10, -12, math.Pi / 2, 10, 8, math.Pi / 2}, straight(10, -12, math.Pi/2), obca.OK},
		{[6]float64{10, 0.63, 0, 10, 0.63, 0}, obca.Trajectory{T: []float64{0}, States: [][]float64{{10, 0.63, 0, 0, 0}}}, obca.Tight},
	} {
		s := robots([6]float64{0, 0, 0, 20, 0, 0}, c.route)
		report, err := obca.CheckFleet(t.Context(), s, []obca.Trajectory{straight(0, 0, 0), c.other})
		if err != nil || report.Status != c.want || report.Closest.Vehicle != "ash" || report.Closest.Obstacle != "birch" {
			t.Errorf("got %+v and %v, want %s", report, err, c.want)
		}
	}
}

func TestAFleetsPlanDoesNotDependOnTheWorkers(t *testing.T) {
	s := scenegen.Cars(8, 30, 20, 1)
	one, four := planFleet(t, s, obca.Options{Workers: 1}), planFleet(t, s, obca.Options{Workers: 4})
	if one.Status != obca.OK || !reflect.DeepEqual(trajectoriesOf(one), trajectoriesOf(four)) {
		t.Errorf("%s in %g s, and %s in %g s", one.Status, one.Duration, four.Status, four.Duration)
	}
}

func TestAFleetsResultIsReadBackSampledAndChecked(t *testing.T) {
	const east, north = 4.5e5, 5.4e6
	s := robots([6]float64{east, north, 0, east + 8, north, 0}, [6]float64{east + 8, north, math.Pi, east, north, math.Pi})
	s.Fleet[0].Via = []scenario.Target{{State: scenario.State{"x": east + 6, "y": north + 0.3}}}
	data, _ := json.Marshal(planFleetOK(t, s))
	r, err := obca.ReadResult(data, s)
	if err != nil {
		t.Fatal(err)
	}
	if x, _, err := r.Vehicles[0].Sample(r.Vehicles[0].ViaTimes[0]); err != nil || math.Abs(x[0]-east-6) > 1e-3 {
		t.Errorf("at its via point it is at %v: %v", x, err)
	}
	if report, err := obca.CheckFleet(t.Context(), s, trajectoriesOf(r)); err != nil || report.Status != obca.OK {
		t.Errorf("got %+v and %v", report, err)
	}
}

func TestAFleetsFailureNamesTheVehiclesAndThePlace(t *testing.T) {
	sameGoal := robots([6]float64{0, 0, 0, 5, 0, 0}, [6]float64{0, 3, 0, 5, 0.2, 0})
	walledIn := robots([6]float64{0, 0, 0, 5, 0, 0}, [6]float64{0, 3, 0, 5, 3, 0})
	walledIn.Obstacles = []scenario.Obstacle{{Name: "cage", Shape: scenario.Polyline{{4, 2}, {6, 2}, {6, 4}, {4, 4}, {4, 2}}}}
	for s, words := range map[*scenario.Scenario][]string{sameGoal: {"goals of ash and birch", "near ("}, walledIn: {"birch, even alone", "cage"}} {
		r := planFleet(t, s, obca.Options{})
		if r.Status != obca.Failed || slices.ContainsFunc(words, func(w string) bool { return !strings.Contains(r.Message, w) }) {
			t.Errorf("%s: %s", r.Status, r.Message)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if r, err := obca.Plan(ctx, walledIn, obca.Options{}); err != nil || r.Status != obca.Failed || !strings.Contains(r.Message, "cancelled") {
		t.Errorf("got %+v and %v", r, err)
	}
}

func TestAVehicleThatHasArrivedKeepsClearOfMovingObstaclesUntilTheLastHas(t *testing.T) {
	s := robots([6]float64{0, 0, 0, 2, 0, 0}, [6]float64{0, 5, 0, 25, 5, 0})
	s.Obstacles = []scenario.Obstacle{{Shape: scenario.Ball{Radius: 0.3}, Motion: []scenario.Waypoint{{T: 10, X: 2, Y: -4}, {T: 16, X: 2, Y: 2}}}}
	if r := planFleetOK(t, s); r.Vehicles[0].Duration < 14 {
		t.Errorf("it parks at %g s, before the obstacle passes", r.Vehicles[0].Duration)
	}
}

func TestStartsInsideTheMarginAreTight(t *testing.T) {
	r := planFleet(t, robots([6]float64{0, 0, 0, 5, -2, 0}, [6]float64{0, 0.62, 0, 5, 2, 0}), obca.Options{})
	if r.Status != obca.Tight || !strings.Contains(r.Message, "birch") {
		t.Errorf("%s: %s", r.Status, r.Message)
	}
}

// corridor is 12 m long and too narrow to pass in, but for a bay of 2 m that begins at x.
func corridor(x float64) []scenario.Obstacle {
	return []scenario.Obstacle{{Shape: scenario.Polyline{
		{-1, -0.55}, {13, -0.55}, {13, 0.55}, {x + 2, 0.55}, {x + 2, 1.6}, {x, 1.6}, {x, 0.55}, {-1, 0.55}, {-1, -0.55},
	}}}
}

func TestVehiclesMakeWayWhereNoOrderWorks(t *testing.T) {
	east, west := [6]float64{0, 0, 0, 12, 0, 0}, [6]float64{12, 0, math.Pi, 0, 0, math.Pi}
	for name, c := range map[string]struct {
		other        [6]float64
		bay, seconds float64
	}{
		"a swap":                       {west, 5, 18},
		"a swap with the bay far away": {west, 9, 25},
		"one is parked in the way":     {[6]float64{6, 0, 0, 6, 0, 0}, 5, 16},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := robots(east, c.other)
			s.Obstacles = corridor(c.bay)
			if r := planFleetOK(t, s); r.Duration > c.seconds {
				t.Errorf("it takes %g s", r.Duration)
			}
		})
	}
}

func TestFourPassThroughTheMiddleWithoutStopping(t *testing.T) {
	const north = math.Pi / 2
	s := robots([6]float64{-5, 0, 0, 5, 0, 0}, [6]float64{5, 0, math.Pi, -5, 0, math.Pi}, [6]float64{0, -5, north, 0, 5, north}, [6]float64{0, 5, -north, 0, -5, -north})
	if r := planFleetOK(t, s); r.Duration > 13.5 { // each takes 12 s alone
		t.Errorf("it takes %g s", r.Duration)
	}
}
