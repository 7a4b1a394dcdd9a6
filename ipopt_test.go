//go:build ipopt && cgo

package obca_test

import (
	"math"
	"reflect"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

func TestIPOPTFindsTheSameOptima(t *testing.T) {
	compare := func(name string, o obca.Options) {
		s := example(t, name)
		o.Explain = true
		ours := planOK(t, s, o)
		o.Solver = obca.IPOPT
		theirs := planOK(t, s, o)
		// Where IPOPT fails on our guess and goes on to another, it may end at a worse optimum, but not at a better.
		excess := ours.Cost/theirs.Cost - 1
		if reflect.DeepEqual(ours.Guess, theirs.Guess) {
			excess = math.Abs(excess)
		}
		if excess > 0.01 {
			t.Errorf("%s, %s: our cost is %g, and IPOPT's %g", name, o.Formulation, ours.Cost, theirs.Cost)
		}
	}
	for _, name := range scenario.ExampleNames() {
		compare(name, obca.Options{Effort: obca.Fast})
	}
	compare("reverse-parking", obca.Options{Effort: obca.Fast, Formulation: obca.Distance})
	compare("reverse-parking", obca.Options{Effort: obca.Fast, Formulation: obca.SignedDistance})
}
