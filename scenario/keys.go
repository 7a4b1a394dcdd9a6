package scenario

import (
	"github.com/obca/obca/internal/format/octomap"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/tree"
)

// The tables of the file and of its scene. Those of the route, the vehicle and the shapes have files of their own.

var (
	document = record((*Scenario).keys)
	// The version is read and checked before all else.
	version = &kind[int]{
		write:  func(*walk, *int) tree.Node { return tree.NewNumber(formatVersion) },
		schema: func(*walk) schema { return schema{"const": formatVersion} },
	}
	optionalSize = pointerTo(size)
	margin       = optionalSize.noting("default", DefaultMargin)
	bounds       = pointerTo(record((*Bounds).keys))
	cost         = record((*Cost).keys)
	obstacle     = record((*Obstacle).keys)
	obstacles    = listOf[[]Obstacle](obstacle.as(func() schema { return reference("obstacle") }), "a list of shapes", 0, 0)
	occupancyMap = pointerTo(record((*Map).keys))
)

func (s *Scenario) keys(w *walk) {
	w.list("version", "name", "vehicle", "start", "goal", "goals", "via", "hold", "fleet", "obstacles", "map")
	key(w, "version", optional, &s.Version, version, "The version of the format")
	key(w, "name", nullable, &s.Name, title, "A title; the file's name if left out")
	isFleet := len(s.Fleet) > 0 || w.find("fleet", optional) != nil
	if isFleet {
		s.fleetKeys(w)
	}
	if !isFleet || w.job == copying {
		key(w, "vehicle", required, &s.Vehicle, anyVehicle, "")
		ownRouteKeys(s, w)
	}
	key(w, "bounds", nullable, &s.Bounds, bounds, "A box that holds the vehicle's reference point at all times")
	key(w, "margin", optional, &s.Margin, margin, "Clearance to keep from every obstacle at all times, m")
	key(w, "preferred_margin", optional, &s.PreferredMargin, size, "Clearance to keep where there is room for it, m; it never makes a plan fail")
	key(w, "cost", nullable, &s.Cost, cost, "time × duration + ∫ Σ effort × (input ÷ half its range)² dt")
	w.rule(s.checkEnds)
	w.rule(s.checkHold)
	key(w, "obstacles", nullable, &s.Obstacles, obstacles, "")
	key(w, "map", nullable, &s.Map, occupancyMap, "Blocked cells: squares in the plane, or cubes in space")
	key(w, "zones", nullable, &s.Zones, zones, "Shapes with rules, which hold while the reference point is inside")
	key(w, "masks", nullable, &s.masks, masks, "Nav2's keep-out and speed masks, which are read as obstacles and zones")
	w.rule(s.checkMasks)
}

func (b *Bounds) keys(w *walk) {
	key(w, "min", required, &b.Min, position, "")
	key(w, "max", required, &b.Max, position, "")
	w.rule(func(*walk) *Error { return checkOrder(b.Min, b.Max) })
}

var (
	timeWeight    = optionalSize.noting("default", DefaultTimeWeight)
	effortWeights = oneOrMore.checked(func(v []float64) *Error { return checkNotNegative(v...) }).as(func() schema {
		return anyOf(size.schema(nil), list(size.schema(nil), 1, 0)).with("default", DefaultEffortWeight)
	})
)

func (c *Cost) keys(w *walk) {
	w.rule(c.checkCount)
	key(w, "time", optional, &c.Time, timeWeight, "")
	key(w, "effort", optional, &c.Effort, effortWeights, "")
	key(w, "distance", optional, &c.Distance, size, "Added for each metre that the reference point travels")
	key(w, "reverse", optional, &c.Reverse, size, "Added again for each metre in reverse")
	key(w, "gear_change", optional, &c.GearChange, size, "Added for each change between forwards and reverse")
	key(w, "map", optional, &c.Map, size, "Added for each metre on a free cell of the highest value, and in proportion on lower ones")
}

var waypoints = listOf[[]Waypoint](record((*Waypoint).keys), "a list of waypoints", 0, 0).ruled(checkMotion)

func (o *Obstacle) keys(w *walk) {
	w.list(shapeNames...)
	w.list("name", "motion")
	w.moves = len(o.Motion) > 0
	key(w, "name", nullable, &o.Name, title, "")
	shapeKeys(w, &o.Shape, true)
	w.rule(func(w *walk) *Error { return w.count(len(o.Motion)) })
	heightKey(w, &o.Height)
	key(w, "margin", optional, &o.Margin, optionalSize, "Replaces the scenario's, for this obstacle, m")
	key(w, "motion", nullable, &o.Motion, waypoints, "Turns the shape about the origin and then moves it; linear in t, and held outside these times")
	if w.fault != nil && w.job == checking && o.Name != "" {
		w.fault.Message = "in " + text.Quote(o.Name) + ", " + w.fault.Message
	}
}

func (p *Waypoint) keys(w *walk) {
	key(w, "t", required, &p.T, coordinate, "")
	key(w, "x", optional, &p.X, coordinate, "")
	key(w, "y", optional, &p.Y, coordinate, "")
	key(w, "z", optional, &p.Z, anyNumber, "")
	key(w, "yaw", optional, &p.Yaw, anyNumber, "")
}

var (
	inlineOctoMap = plain((*decoder).octoMap, func(data string) tree.Node { return newBase64([]byte(data)) }, base64Schema)
	unknownCells  = choice([2]string{"occupied", "free"}, tree.NewString("free"), func() schema {
		return schema{"enum": []string{"occupied", "free"}, "default": "occupied"}
	})
	inlineGrid = record((*Map).gridKeys)
)

// keys writes the cells inline, so that the document stands alone.
func (m *Map) keys(w *walk) {
	w.list("file", "grid")
	if w.shows(m.unread()) {
		key(w, "file", optional, &m.File, anyText, "A ROS map's YAML file or an OctoMap's .bt or .ot, absolute or relative to the scenario")
	}
	w.oneOf("give either file, a ROS map's YAML or an OctoMap; or an inline grid or octomap", "file", "grid", "octomap")
	if w.shows(m.Grid == nil) {
		key(w, "octomap", optional, &m.OctoMap, inlineOctoMap, "The contents of a .bt or an .ot file, in base64")
		key(w, "unknown", optional, &m.UnknownFree, unknownCells, "")
	}
	if w.shows(m.Grid != nil) { // it is shared between copies
		key(w, "grid", optional, m, inlineGrid, "An occupancy grid; everything outside it is blocked")
	}
	w.rule(m.check)
}

func (d *decoder) octoMap(n *tree.Node) string {
	data, err := octomap.Binary(string(d.base64(n)))
	if err != nil {
		d.Failf(n, "%v", err)
	}
	return data
}
