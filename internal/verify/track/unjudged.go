package track

import (
	"fmt"
	"slices"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/zone"
)

// unjudged lists the rules that neither the rows nor the witness decide.
func (f *fit) unjudged() (rules []string) {
	w, p := f.w, f.poses
	ofTarget := func(key string, t world.Target) {
		for i, state := range w.Model.States {
			if !t.Free[i] && !p.given[i] && !f.fitted(i) {
				rules = append(rules, key+"."+state.Name)
			}
		}
	}
	ofTarget("start", world.Target{Free: make([]bool, f.states)})
	for i, via := range w.Via {
		ofTarget(fmt.Sprintf("via[%d]", i), via)
	}
	if ofTarget("goal", w.Goal); !p.untimed {
		return rules
	}
	if w.Zones.Any((*zone.Zone).LimitsSpeed) {
		rules = append(rules, "zones.max_speed")
	}
	if w.Hold > 0 {
		rules = append(rules, "hold")
	}
	if w.LimitsGears() && w.Gearbox.Pause > 0 {
		rules = append(rules, "gear_change_time")
	}
	// A path is driven at a crawl, so its witness says nothing of what depends on the pace.
	for i, limit := range w.System.Limits() {
		reads := w.System.Reads(dynamics.Limited, i)
		if rule := "limits." + limit.Name; !p.decides(reads) && f.readsPace(reads) && !slices.Contains(rules, rule) {
			rules = append(rules, rule)
		}
	}
	for i, input := range w.Model.Inputs {
		if !p.given[f.states+i] && f.sizes[f.states+i] > 0 {
			rules = append(rules, "limits."+input.Name)
		}
	}
	return rules
}

// readsPace reports whether any of the variables is an input, or a state that is 0 at rest.
func (f *fit) readsPace(reads []bool) bool {
	for i, read := range reads {
		if read && (i >= f.states || f.w.Traits.Moves(i)) {
			return true
		}
	}
	return false
}
