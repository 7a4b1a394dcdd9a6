package world

import (
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world/zone"
	"github.com/obca/obca/scenario"
)

// Scene is the obstacles and the bounds, in a local frame. It never changes once it is compiled.
// Its methods return other scenes, for [World.Among], or the same one where there is nothing to change.
type Scene struct {
	Dim    int
	Origin geom.Vec // local = scenario − Origin; zero for a custom model, whose dynamics may depend on position

	Bounded  bool
	Min, Max geom.Vec

	Obstacles *Parts // for planning: map cells and moving meshes as few convex parts that cover them
	Exact     *Parts // for verifying: those exactly; the same pointer when nothing is covered

	Zones   *zone.Set     // nil: none
	Costmap *zone.Costmap // nil unless the map's values have a cost

	givenZones []scenario.Zone // a copy

	listed  *Parts         // all but the map and the meshes that move
	extras  scenario.Range // of the parts
	clouds  []*compiledCloud
	meshes  []movingMesh
	grid    *compiledGrid
	unknown []bool // the grid's, which may change while its blocked cells do not
	octoMap *compiledOctoMap
}

// Within returns the scene with other bounds.
func (s *Scene) Within(lo, hi geom.Vec) *Scene {
	within := *s
	within.Bounded, within.Min, within.Max = true, lo, hi
	return &within
}

// Emptied returns the scene's frame, without obstacles or bounds.
func (s *Scene) Emptied() *Scene {
	none := new(Parts)
	return &Scene{Dim: s.Dim, Origin: s.Origin, Obstacles: none, Exact: none}
}

// Uncovered returns the scene in which planning, too, sees a map's cells and a moving mesh exactly.
func (s *Scene) Uncovered() *Scene {
	if s.Obstacles == s.Exact {
		return s
	}
	exact := *s
	exact.Obstacles = s.Exact
	return &exact
}

// WithExtras returns the scene in which the obstacles for planning that have a margin of their own have
// another Extra, which must be no more than the greater of theirs and 0.
func (s *Scene) WithExtras(extraOf func(part int, extra float64) float64) *Scene {
	other := s
	for i := 0; s.extras != (scenario.Range{}) && i < len(s.Obstacles.All); i++ {
		own := s.Obstacles.All[i].Extra
		if extra := extraOf(i, own); own != 0 && extra != own {
			if other == s {
				other = new(*s)
				other.Obstacles = new(*s.Obstacles)
				other.Obstacles.All = slices.Clone(s.Obstacles.All)
			}
			other.Obstacles.All[i].Extra = extra
		}
	}
	return other
}

// Mover is one more obstacle, with a margin of its own.
type Mover struct {
	Name   string
	Body   *Body
	Motion *Motion
	Margin float64
}

// WithMovers returns the scene with more obstacles, after its own. margin is the query's, which Extras are counted from.
func (s *Scene) WithMovers(movers []Mover, margin float64) *Scene {
	with := *s
	var parts []Part
	for _, m := range movers {
		first, sweep := len(parts), m.Motion.sweeper()
		for i, shape := range m.Body.Parts {
			box := sweep(shape)
			parts = append(parts, Part{Shape: shape, Name: m.Name, Motion: m.Motion, Lo: box.Lo, Hi: box.Hi, Height: m.Body.Heights[i]})
		}
		withExtra(parts[first:], with.noteExtra(m.Margin-margin), s.Dim)
	}
	l := newLayer(parts)
	if with.Exact = s.Exact.with(l); s.Obstacles == s.Exact {
		with.Obstacles = with.Exact
	} else {
		with.Obstacles = s.Obstacles.with(l)
	}
	return &with
}

// Later returns the scene whose clock starts so many seconds after this one's.
func (s *Scene) Later(seconds float64) *Scene {
	if len(s.Obstacles.Moving) == 0 || seconds == 0 {
		return s
	}
	later := *s
	later.Obstacles = s.Obstacles.later(seconds)
	if later.Exact = later.Obstacles; s.Exact != s.Obstacles {
		later.Exact = s.Exact.later(seconds)
	}
	return &later
}

func (p *Parts) later(seconds float64) *Parts {
	later, shifted := *p, map[*Motion]*Motion{}
	later.All = slices.Clone(p.All)
	for _, i := range p.Moving {
		m := p.All[i].Motion
		if shifted[m] == nil {
			shifted[m] = &Motion{Waypoints: slices.Clone(m.Waypoints)}
			for k := range m.Waypoints {
				shifted[m].Waypoints[k].T -= seconds
			}
		}
		later.All[i].Motion = shifted[m]
	}
	return &later
}
