//go:build ipopt && cgo

package obca_test

import (
	"math"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

func TestIPOPTFindsTheSameOptima(t *testing.T) {
	compare := func(name string, o obca.Options) {
		s := example(t, name)
		ours := planOK(t, s, o)
		o.Solver = obca.IPOPT
		if theirs := planOK(t, s, o); math.Abs(ours.Cost/theirs.Cost-1) > 0.01 {
			t.Errorf("%s, %s: our cost is %g, and IPOPT's %g", name, o.Formulation, ours.Cost, theirs.Cost)
		}
	}
	for _, name := range scenario.ExampleNames() {
		compare(name, obca.Options{Effort: obca.Fast})
	}
	compare("reverse-parking", obca.Options{Effort: obca.Fast, Formulation: obca.Distance})
	compare("reverse-parking", obca.Options{Effort: obca.Fast, Formulation: obca.SignedDistance})
}
