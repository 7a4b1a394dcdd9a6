package obca

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/verify/track"
	"github.com/obca/obca/internal/world"
)

// Report is the outcome of Check or CheckPoses.
type Report struct {
	// Name is that of a fleet's member, in its own report.
	Name string `json:"name,omitempty"`
	// Status is Failed if there are Violations. Otherwise it follows from the clearance.
	Status Status `json:"status"`
	// Message says why the status is not OK.
	Message string `json:"message"`
	// MinClearance is a lower bound on the signed distance to any obstacle over
	// the whole motion. It is nil with no obstacles, or if the dynamics cannot be integrated.
	MinClearance   *float64 `json:"min_clearance"`
	MaxPenetration float64  `json:"max_penetration"`
	// Closest is when, and against what, the clearance is least.
	Closest *Contact `json:"closest,omitempty"`
	// Contacts has the worst instant of each stretch inside the margin, by time.
	Contacts []Contact `json:"contacts,omitempty"`
	// Violations has the worst breach of every other rule.
	Violations []Violation `json:"violations,omitempty"`
	// Estimated tells that only poses were given: the motion between them is
	// taken to be linear, and the limits on their rates are checked by estimates.
	Estimated bool `json:"estimated,omitempty"`
	// Untimed tells that the poses had no times. Their clearance and curvature
	// were judged, but no rate, and each time here is the distance along the path.
	Untimed bool `json:"untimed,omitempty"`
	// Unjudged names the rules that the poses say too little about, such as "via[0].speed" or "limits.accel"
	// for a path without times. The status does not cover them.
	Unjudged []string `json:"unjudged,omitempty"`
	// Vehicles has the report of each member of a fleet, which leaves the others out.
	Vehicles []*Report `json:"vehicles,omitempty"`
}

// Violation is the worst breach of one rule.
type Violation struct {
	// Kind is "start", "via", "goal", "limit", "dynamics", "bounds", "zone", "follow", or "self" if two of the vehicle's bodies overlap.
	Kind string `json:"kind"`
	// Name is the quantity: a state, an input, a constraint, "position", "approach", "hold", "slip",
	// a zone's name and rule, as in "aisle.max_speed",
	// the names of two bodies, or "sparse" for poses that lie too far apart to be judged.
	Name string  `json:"name"`
	Time float64 `json:"t"`
	// Excess is by how much the rule is broken, in the quantity's unit.
	Excess float64 `json:"excess"`
	// Estimated tells that the quantity is one of a motion that was fitted to poses.
	Estimated bool   `json:"estimated,omitempty"`
	Message   string `json:"message"`
}

func newCheckReport(w *world.World, found *verify.Report, ofPoses []track.Fault) *Report {
	r := &Report{Status: statusOf(found.Verdict())}
	for _, f := range found.Faults {
		r.Violations = append(r.Violations, violationOf(track.Fault{Fault: f}))
	}
	for _, f := range ofPoses {
		r.Violations = append(r.Violations, violationOf(f))
	}
	for _, e := range found.Episodes() {
		r.Contacts = append(r.Contacts, contactAt(w, e))
	}
	if !math.IsInf(found.Clearance, 0) {
		r.MinClearance, r.MaxPenetration, r.Closest = new(found.Clearance), max(-found.Clearance, 0), new(contactAt(w, found.Closest))
	}

	var causes []string
	switch c := r.Closest; {
	case c == nil:
	case c.Clearance <= 0:
		causes = append(causes, fmt.Sprintf("it overlaps %s by %.3f m at %.2f s", c.Obstacle, r.MaxPenetration, c.Time))
	case len(r.Contacts) > 0:
		margin := func(e verify.Encounter) float64 { return w.MarginOf(&w.Exact.All[e.Part]) }
		e := slices.MinFunc(found.Thin, func(a, b verify.Encounter) int { return cmp.Compare(a.Clearance-margin(a), b.Clearance-margin(b)) })
		causes = append(causes, fmt.Sprintf("it passes %.3f m from %s at %.2f s, inside the margin of %.6g m", e.Clearance, e.Name, e.Time, margin(e)))
	}
	for _, v := range r.Violations {
		r.Status, causes = Failed, append(causes, v.Message)
	}
	r.Message = strings.Join(causes, "; ")
	return r
}

func violationOf(f track.Fault) Violation {
	excess := min(f.Excess, math.MaxFloat64) // JSON has no infinity
	if math.IsNaN(excess) {
		excess = math.MaxFloat64
	}
	return Violation{Kind: f.Kind.String(), Name: f.Name, Time: f.Time, Excess: excess, Estimated: f.Estimated, Message: f.Text}
}

// contactAt puts an encounter into the scenario's frame.
func contactAt(w *world.World, e verify.Encounter) Contact {
	p := e.Point.Add(w.Origin)
	return Contact{Obstacle: e.Name, Time: e.Time, Clearance: e.Clearance, Point: []float64{p.X, p.Y, p.Z}[:w.Dim]}
}
