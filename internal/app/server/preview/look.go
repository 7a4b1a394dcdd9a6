package preview

import (
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/internal/draw/chart"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// Path is the keys and indices that lead to a value in a scenario's JSON.
type Path []any

// Look is all that the page knows of a vehicle. page/types.js mirrors it.
type Look struct {
	Dim int `json:"dim"`
	// Only a member of a fleet has a Name and a Colour.
	Name   string `json:"name,omitempty"`
	Colour string `json:"colour,omitempty"`
	// Member leads to the object with its start and goal, and Vehicle to its vehicle.
	Member  Path `json:"member"`
	Vehicle Path `json:"vehicle"`
	// Bodies leads from the vehicle to each shape.
	Bodies   []Path    `json:"bodies"`
	Fittings []Fitting `json:"fittings"`
	States   []State   `json:"states"`
	// Position names the states that a drag changes, axis by axis.
	Position []string `json:"position"`
	Plots    []Plot   `json:"plots"`
	Start    End      `json:"start"`
	Goal     End      `json:"goal"`
}

// Fitting is a line or a solid's outline, which goes with one of a Frame's poses.
type Fitting struct {
	Frame  int     `json:"frame"`
	Points []Point `json:"points"`
	Solid  bool    `json:"solid"`
}

// State is one of the vehicle's.
type State struct {
	Name    string `json:"name"`
	Heading bool   `json:"heading"`
	// Start and Goal say what it is when an end leaves it out.
	Start string `json:"start"`
	Goal  string `json:"goal"`
}

// End is the start or the first goal as it was given, and the poses that follow from it.
type End struct {
	Given scenario.State `json:"given"`
	Poses []Pose         `json:"poses"`
}

// Plot is a chart over time.
type Plot struct {
	Title  string  `json:"title"`
	Unit   string  `json:"unit"`
	Traces []Trace `json:"traces"`
}

// Trace is a curve, with those of its limits that are finite.
type Trace struct {
	Name   string    `json:"name"`
	Limits []float64 `json:"limits"`
}

// Looks describes each vehicle.
func (s *Scene) Looks() []Look {
	looks := make([]Look, len(s.vehicles))
	for i, v := range s.vehicles {
		looks[i] = v.look()
	}
	for i, m := range s.scenario.Fleet {
		c := chart.Distinct(i)
		looks[i].Name, looks[i].Colour, looks[i].Member = m.Name, fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B), Path{"fleet", i}
		if m.Vehicle != nil {
			looks[i].Vehicle = Path{"fleet", i, "vehicle"}
		}
	}
	return looks
}

func (v *vehicle) look() Look {
	w, spec := v.world, world.SpecOf(v.alone.Vehicle)
	l := Look{
		Dim: w.Dim, Member: Path{}, Vehicle: Path{"vehicle"}, Bodies: bodyPaths(v.alone.Vehicle, spec.Bodies),
		Fittings: []Fitting{}, Position: []string{}, Plots: plotsOf(w.Appearance),
		Start: End{v.alone.Start, v.place(w.Start)}, Goal: End{world.GoalsOf(v.alone)[0].State, v.place(w.Goal.State)},
	}
	for _, f := range v.chassis.Fittings {
		fitting := Fitting{Frame: f.Frame, Solid: f.Solid}
		for _, p := range f.Points {
			fitting.Points = append(fitting.Points, pointOf(p))
		}
		l.Fittings = append(l.Fittings, fitting)
	}
	for _, own := range w.Model.States {
		state := State{Name: own.Name, Heading: own.Heading, Start: "0", Goal: "0"}
		if source, follows := spec.Defaults[own.Name]; follows {
			state.Start, state.Goal = "as "+source, "as "+source
		}
		if slices.Contains(spec.FreeAtGoal, own.Name) {
			state.Goal = "free"
		}
		l.States = append(l.States, state)
	}
	for _, i := range w.Position {
		l.Position = append(l.Position, w.Model.States[i].Name)
	}
	return l
}

// bodyPaths has the order of world.BodyShapes.
func bodyPaths(v scenario.Vehicle, keys []string) (paths []Path) {
	for _, key := range keys {
		paths = append(paths, Path{key})
	}
	for i := range v.Trailers {
		paths = append(paths, Path{"trailers", i, "shape"})
	}
	for i := 0; v.Equations != nil && i < len(v.Equations.Bodies); i++ {
		paths = append(paths, Path{"bodies", i, "shape"})
	}
	return paths
}

func plotsOf(a *motion.Appearance) []Plot {
	plots := []Plot{}
	for _, p := range a.Plots {
		plot := Plot{Title: p.Title, Unit: p.Unit}
		for _, t := range p.Traces {
			limits := slices.DeleteFunc([]float64{t.Limit.Min, t.Limit.Max}, func(v float64) bool { return math.IsInf(v, 0) })
			plot.Traces = append(plot.Traces, Trace{t.Name, limits})
		}
		plots = append(plots, plot)
	}
	return plots
}
