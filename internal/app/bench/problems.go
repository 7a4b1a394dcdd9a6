package bench

import (
	"github.com/obca/obca/scenario"
)

// set is one of the paper's experiments: a scene, and a grid of starts or goals.
type set struct {
	title         string
	end           string    // "start" or "goal"
	axes          [2]string // the states that vary
	columns, rows []float64
	problems      []problem
	// published is the paper's min, max and mean in seconds, for its search and its two formulations.
	published [3][3]float64
}

type problem struct {
	*scenario.Scenario
	column, row int
}

func steps(first float64, n int) (values []float64) {
	for i := range n {
		values = append(values, first+float64(i))
	}
	return values
}

func (r *Run) paperSets() []*set {
	parking := set{end: "start", axes: [2]string{"x", "y"}, columns: steps(-10, 21), rows: steps(6.5, 4)}
	flight := set{end: "goal", axes: [2]string{"y", "z"}, columns: steps(1, 9), rows: steps(1, 4)}
	return []*set{
		parking.filled("reverse-parking", r.Every, [3][3]float64{{0.0315, 3.2230, 0.5491}, {0.2111, 2.7166, 0.6046}, {0.3200, 4.4840, 1.0344}}),
		parking.filled("parallel-parking", r.Every, [3][3]float64{{0.0421, 2.4766, 0.3012}, {0.2561, 3.9885, 0.8682}, {0.3850, 6.7266, 1.6703}}),
		flight.filled("quadcopter-window", r.Every, [3][3]float64{{0.5724, 2.8157, 1.6207}, {4.6806, 47.9762, 14.9716}, {4.7638, 59.1031, 14.3962}}),
	}
}

func (s set) filled(name string, every int, published [3][3]float64) *set {
	s.title, s.published = name, published
	for i := 0; i < len(s.columns)*len(s.rows); i += every {
		p := problem{example(name), i % len(s.columns), i / len(s.columns)}
		end := p.Start
		if s.end == "goal" {
			end = p.Goal
		}
		end[s.axes[0]], end[s.axes[1]] = s.columns[p.column], s.rows[p.row]
		s.problems = append(s.problems, p)
	}
	return &s
}

func (s *set) scenarios() (all []*scenario.Scenario) {
	for _, p := range s.problems {
		all = append(all, p.Scenario)
	}
	return all
}

// docks is the trailer from 24 starts across its yard.
func (r *Run) docks() (all []*scenario.Scenario) {
	for i := 0; i < 24; i += r.Every {
		s := example("trailer-dock")
		s.Start = scenario.State{"x": float64(i/4*10 - 25), "y": float64(16 + i/2%2*6), "yaw": float64(i%2) * 3.14159}
		all = append(all, s)
	}
	return all
}

// example panics if the scenario is not built in, which every test of this package would show.
func example(name string) *scenario.Scenario {
	s, err := scenario.Example(name)
	if err != nil {
		panic(err)
	}
	return s
}
