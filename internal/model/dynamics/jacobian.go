package dynamics

import (
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/model/tape"
)

// jacobian is the slopes of the rates by the states, as far as they are not always 0.
type jacobian struct {
	tape    *tape.Scalar
	entries []entry
}

type entry struct{ row, column int }

func (s *System) newJacobian() *jacobian {
	g, j := sym.NewGraph(), new(jacobian) // the system's own graph has readers by now
	x, u := g.Inputs(s.states), g.Inputs(s.inputs)
	var slopes []sym.Expr
	for row, rate := range s.Express(g, Rates, x, u) {
		for column, slope := range g.Gradient(rate, x) {
			if !slope.IsZero() {
				slopes, j.entries = append(slopes, slope), append(j.entries, entry{row, column})
			}
		}
	}
	j.tape = tape.NewScalar(g, slopes)
	return j
}
