package rule

import (
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/world"
)

// Rule is something that a trajectory must keep, or pay for.
type Rule interface {
	// Guide tells a search of it: as a target, a price that holds everywhere, or a path.Rule for each move.
	Guide(p *search.Problem)
	ocp.Term
}

// table makes each rule for a world, or nil if that does not have it. One may narrow what those before it have bounded.
var table = [...]func(w *world.World) Rule{
	newTravel, newGears, newConstraints, newApproach, newHold, newViaPoints, newGearbox, newReverse, newSteering, newView,
	newZoneSpeeds, newNoReversing, newOneWay(0), newOneWay(1), newOneWay(2), newOneWay(3), newGroundCost, newFollow,
}

// Guide tells a search of all its world's rules.
func Guide(p *search.Problem) {
	for _, of := range table {
		if r := of(p.World); r != nil {
			r.Guide(p)
		}
	}
}

// Terms returns a world's rules for the optimiser. Each keeps its place, by which a warm start knows it.
func Terms(w *world.World) []ocp.Term {
	terms := make([]ocp.Term, len(table))
	for i, of := range table {
		if r := of(w); r != nil {
			terms[i] = r
		}
	}
	return terms
}
