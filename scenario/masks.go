package scenario

import (
	"cmp"
	"errors"
	"image"
	"math"

	"github.com/obca/obca/internal/format/rosmap"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/tree"
)

// mask is a filter mask of Nav2 whose file has yet to be read. It then becomes zones and obstacles.
type mask struct {
	name, keepOut, speed string
	base                 float64
	multiplier           *float64
	percent              bool
}

// mostPatches bounds the rectangles of one mask.
const mostPatches = 20_000

var (
	masks      = listOf[[]mask](record((*mask).keys), "a list of masks", 0, 0)
	multiplier = pointerTo(finite).noting("default", 1)
	speedUnit  = choice([2]string{"m/s", "percent"}, tree.NewString("percent"), func() schema { return schema{"enum": []string{"m/s", "percent"}, "default": "m/s"} })
)

func (m *mask) keys(w *walk) {
	key(w, "name", nullable, &m.name, title, "")
	key(w, "keepout", optional, &m.keepOut, anyText, "The ROS map YAML of a keep-out mask, absolute or relative to the scenario")
	key(w, "speed", optional, &m.speed, anyText, "The ROS map YAML of a speed mask")
	w.oneOf("give either keepout or speed: the YAML file of the mask", "keepout", "speed")
	key(w, "base", optional, &m.base, finite, "A cell's speed limit is base + multiplier × its value")
	key(w, "multiplier", optional, &m.multiplier, multiplier, "")
	key(w, "unit", optional, &m.percent, speedUnit, "Of that limit; percent is of the vehicle's top speed")
	switch {
	case !w.reads():
	case m.keepOut+m.speed == "":
		w.Failf(w.node, "the mask names no file")
	case m.keepOut != "" && (m.base != 0 || m.multiplier != nil || m.percent):
		w.Failf(w.node, "base, multiplier and unit are for a speed mask")
	}
}

// checkMasks refuses those that are unread, lest a plan ignore them.
func (s *Scenario) checkMasks(w *walk) *Error {
	if len(s.masks) > 0 && !w.filesMayBeUnread {
		return fault("masks", "a mask cannot be read from a file here: `obca convert` writes it as zones and obstacles")
	}
	return nil
}

func (s *Scenario) readMasks(resolve func(string) string) error {
	for i, m := range s.masks {
		path := resolve(m.keepOut + m.speed)
		loaded, err := rosmap.Load(path)
		if _, inMask := errors.AsType[*text.Error](err); inMask {
			return err
		} else if err != nil {
			return fault("", "%s: %v", path, err).at(i).under("masks")
		}
		if e := s.addMask(m, loaded); e != nil {
			return e.at(i).under("masks")
		}
		s.paths = append(s.paths, path, loaded.Image)
	}
	s.masks = nil
	return nil
}

func (s *Scenario) addMask(m mask, loaded *rosmap.Map) *Error {
	patches, ok := loaded.Patches(mostPatches)
	if !ok {
		return fault("", "the mask has more than the limit of %d rectangles of one value: save it without blur or noise", mostPatches)
	}
	top, e := s.checkMaskedVehicles(m.percent)
	if e != nil {
		return e
	}
	for value, cells := range patches {
		switch {
		case len(cells) == 0:
		case m.speed != "":
			if limit := m.speedLimit(value, top); limit > 0 {
				s.Zones = append(s.Zones, Zone{Name: cmp.Or(m.name, "the speed mask"), Shape: boxesOf(loaded, cells), MaxSpeed: &limit})
			}
		case value == rosmap.Occupied:
			s.Obstacles = append(s.Obstacles, Obstacle{Name: cmp.Or(m.name, "the keep-out mask"), Shape: boxesOf(loaded, cells)})
		case s.Cost.Map > 0:
			cost := min(math.Round(float64(value)*lethalCost/rosmap.Occupied), highestCost) / highestCost
			s.Zones = append(s.Zones, Zone{Name: cmp.Or(m.name, "the keep-out mask"), Shape: boxesOf(loaded, cells), Cost: s.Cost.Map * cost})
		}
	}
	return nil
}

// speedLimit is that of a value, or 0 or less for none. As in Nav2, one that is out of range is none.
func (m mask) speedLimit(value int, top float64) float64 {
	limit := m.base + *cmp.Or(m.multiplier, new(1.0))*float64(value)
	switch {
	case !m.percent:
		return limit
	case limit > 100:
		return 0
	}
	return top * limit / 100
}

// checkMaskedVehicles returns the lowest of their top speeds, if that is needed.
func (s *Scenario) checkMaskedVehicles(needsTop bool) (top float64, _ *Error) {
	top = math.Inf(1)
	for i := range max(len(s.Fleet), 1) {
		v := &s.Vehicle
		if len(s.Fleet) > 0 {
			v = &s.Alone(i).Vehicle
		}
		built, e := v.build()
		if e != nil {
			continue // validation says so
		}
		if built.Model.Dim != 2 {
			return 0, fault("", "a mask is flat, but the vehicle moves in 3 dimensions")
		}
		limit := v.Limits["speed"]
		for _, state := range built.Model.States {
			if state.Name == "speed" {
				limit.Min, limit.Max = state.Limits()
			}
		}
		if needsTop && !(limit.Max > 0 && limit.Max <= maxMagnitude) {
			return 0, fault("unit", "percent is of the top speed, but the vehicle has no limit named speed: give the limits in m/s")
		}
		top = min(top, limit.Max)
	}
	return top, nil
}

// boxesOf places cells as Nav2's filters do, which pass over the yaw of the origin.
func boxesOf(m *rosmap.Map, cells []image.Rectangle) Shape {
	place := func(p image.Point) []float64 {
		return []float64{m.Origin[0] + float64(p.X)*m.Resolution, m.Origin[1] + float64(p.Y)*m.Resolution}
	}
	boxes := make(Union, len(cells))
	for i, r := range cells {
		boxes[i] = Box{Min: place(r.Min), Max: place(r.Max)}
	}
	return boxes
}
