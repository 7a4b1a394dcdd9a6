package service

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/tree"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// Steering gives a driver measurements in JSON: t, state, and any keys of the scenario that have changed.
type Steering struct {
	driver *obca.Driver
	scene  Scene
	keys   []string
	// The times of the scene's obstacles count from since. It is NaN, as is the latest time, before the first.
	since, latest float64
}

// NewSteering takes a new driver, and the scenario that it was made with.
func NewSteering(driver *obca.Driver, s *scenario.Scenario) (*Steering, error) {
	scene, err := NewScene(s)
	keys := slices.DeleteFunc(slices.Clone(scenarioKeys()), func(key string) bool { return key == "start" })
	return &Steering{driver, scene, append([]string{"t", "state"}, keys...), math.NaN(), math.NaN()}, err
}

// ReadDriverOptions reads a mapping with a period, and optionally delay, noise and lockstep.
func ReadDriverOptions(source string) (o obca.DriverOptions, err error) {
	root, err := ParseMapping(source, "the driver's options")
	if err != nil {
		return o, err
	}
	r := tree.Reader{Root: root}
	r.Mapping(root, "period", "delay", "noise", "lockstep")
	o.Period, o.Delay = r.Number(r.Need(root, "period")), r.Number(root.Get("delay"))
	o.Noise = byName(&r, root.Get("noise"), r.Number)
	o.Lockstep = r.Choice(root.Get("lockstep"), "true", "false") == "true"
	return o, WithoutLine(r.Err())
}

// ToleranceWarnings tells what stands in for a tolerance of 0.
func ToleranceWarnings(s *scenario.Scenario, r obca.Reserves) []string {
	if t := world.GoalsOf(s)[0].Tolerance; r.Position == t.Position && (r.Yaw == t.Yaw || t.AnyYaw) {
		return nil
	}
	return []string{fmt.Sprintf("no vehicle stops on a point, so goal.tolerance is taken to be {position: %.3g, yaw: %.3g}", r.Position, r.Yaw)}
}

// Step answers a measurement. After an error nothing has changed.
func (s *Steering) Step(ctx context.Context, source string) (obca.Command, error) {
	root, err := tree.ParseJSON(source)
	if err != nil {
		return obca.Command{}, WithoutLine(err)
	}
	r := tree.Reader{Root: root}
	r.Mapping(root, s.keys...)
	reading := func(n *tree.Node) float64 { // a failing sensor may leave it null, NaN or infinite
		if n == nil || n.Kind == tree.Null {
			return math.NaN()
		}
		if value, _ := strconv.ParseFloat(n.Text, 64); math.IsNaN(value) || math.IsInf(value, 0) {
			return value
		}
		return r.Number(n)
	}
	m := obca.Measurement{T: reading(r.Need(root, "t")), State: byName(&r, root.Get("state"), reading)}
	if err := r.Err(); err != nil {
		return obca.Command{}, WithoutLine(err)
	}
	now, scene := m.T, s.scene
	if math.IsNaN(now - now) {
		now = s.latest
	}
	root.Items = slices.DeleteFunc(root.Items, func(n tree.Node) bool { return text.Keyword(n.Key) == "t" || text.Keyword(n.Key) == "state" })
	warnings := dropNulls(root)
	if len(root.Items) > 0 {
		if scene, err = scene.With(root); err != nil {
			return obca.Command{}, err
		}
		if elapsed := now - s.since; root.Get("obstacles") == nil && elapsed > 0 {
			scene.Obstacles = movedOn(scene.Obstacles, elapsed)
		}
		m.Scene = scene.Scenario
	}
	c, err := s.driver.Step(ctx, m)
	if err != nil {
		return c, err
	}
	s.scene, s.latest = scene, now
	if m.Scene != nil || math.IsNaN(s.since) {
		s.since = now
	}
	c.Warnings = append(c.Warnings, warnings...)
	return c, nil
}

// dropNulls takes the empty values out of a measurement's changes, and warns of each. They change nothing,
// since a sensor that has failed must not clear the obstacles.
func dropNulls(changes *tree.Node) (warnings []string) {
	howToClear := map[string]string{"obstacles": ": give [] to remove them", "via": ": give [] to remove them", "map": ": give one whose cells are free to clear it"}
	for _, item := range changes.Items {
		key := text.Keyword(item.Key)
		if item.Kind == tree.Null {
			warnings = append(warnings, key+" is null, which changes nothing"+howToClear[key])
		}
	}
	changes.Items = slices.DeleteFunc(changes.Items, func(n tree.Node) bool { return n.Kind == tree.Null })
	return warnings
}

func byName(r *tree.Reader, n *tree.Node, read func(*tree.Node) float64) map[string]float64 {
	if n = tree.Given(n); n == nil || n.Kind != tree.Map && !r.Mapping(n, "x", "y") {
		return nil
	}
	values := map[string]float64{}
	for i := range n.Items {
		values[n.Items[i].Key] = read(&n.Items[i])
	}
	return values
}

// movedOn returns the obstacles with their times counted from so many seconds later.
func movedOn(obstacles []scenario.Obstacle, seconds float64) []scenario.Obstacle {
	obstacles = slices.Clone(obstacles)
	for i := range obstacles {
		obstacles[i].Motion = slices.Clone(obstacles[i].Motion)
		for k := range obstacles[i].Motion {
			obstacles[i].Motion[k].T -= seconds
		}
	}
	return obstacles
}
