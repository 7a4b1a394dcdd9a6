package scenegen_test

import (
	"flag"
	"reflect"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/dev/scenegen"
)

var seeds = flag.Uint64("seeds", 22, "check the witnesses of so many scenes of each family")

var families = map[string]func(uint64) scenegen.Scene{
	"combination": scenegen.Combination, "ruled": scenegen.Ruled,
	"car park": scenegen.CarPark, "yard": scenegen.Yard, "roundabout": scenegen.Roundabout, "junction": scenegen.Junction,
}

func TestTheWitnessPassesTheCheck(t *testing.T) {
	for name, family := range families {
		t.Run(name, func(t *testing.T) {
			for seed := range *seeds {
				s := family(seed)
				report, err := obca.Check(t.Context(), s.Scenario, obca.Trajectory{T: s.Witness.T, States: s.Witness.X, Inputs: s.Witness.U})
				if err != nil {
					t.Errorf("%s %q: %v", s.Name, s.Features, err)
				} else if report.Status != obca.OK {
					t.Errorf("%s %q: %s", s.Name, s.Features, report.Message)
				}
			}
			if !reflect.DeepEqual(family(1), family(1)) {
				t.Error("one seed gave two scenes")
			}
		})
	}
}
