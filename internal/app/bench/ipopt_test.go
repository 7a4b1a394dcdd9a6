//go:build ipopt && cgo

package bench

import "testing"

func TestIPOPTFindsLittleToGainAfterOurSolver(t *testing.T) {
	var r referee
	for _, set := range (&Run{Every: 12}).paperSets() {
		for _, s := range set.scenarios() {
			if err := r.judge(t.Context(), s); err != nil {
				t.Fatal(err)
			}
		}
	}
	if len(r.gain) < 15 || !(r.theirs.percentile(100) < 1e-4) {
		t.Errorf("in %d solves, IPOPT's own dual residuals are %.1e", len(r.gain), r.theirs)
	}
	if !(r.ours.median() < 0.1 && r.gain.median() < 0.002) {
		t.Errorf("our dual residuals are %.1e, and IPOPT gains %.4f", r.ours, r.gain)
	}
}
