package obca_test

import (
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/dev/scenegen"
)

func TestSitesWithRulesAreSolved(t *testing.T) {
	const target = 0.995
	failed := 0
	outcomes := overSeeds(t, []uint64{0, 1, 2, 3, 4, 5, 7, 9, 1654, 1796}, 2000, func(t *testing.T, seed uint64) bool {
		s := scenegen.Ruled(seed)
		solved := planJudged(t, s.Scenario, obca.Balanced).Status == obca.OK
		if !solved {
			t.Logf("it has %q", s.Features)
		}
		return solved
	})
	for _, solved := range outcomes {
		if !solved {
			failed++
		}
	}
	t.Logf("solved %d of %d", len(outcomes)-failed, len(outcomes))
	if float64(failed) > (1-target)*float64(len(outcomes)) {
		t.Errorf("less than %g%% are solved", 100*target)
	}
}
