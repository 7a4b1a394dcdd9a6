package fleet

import (
	"context"
	"math"
	"time"

	"github.com/obca/obca/internal/plan"
	"github.com/obca/obca/internal/verify"
)

// Contact is a member's encounter with an obstacle, or with the member of that Name.
type Contact struct {
	Member int
	verify.Encounter
}

func contactOf(member int, other string, m verify.Meeting) Contact {
	return Contact{member, verify.Encounter{Name: other, Time: m.Time, Clearance: m.Clearance, Point: m.Point}}
}

func contactsOf(member int, encounters []verify.Encounter) (contacts []Contact) {
	for _, e := range encounters {
		contacts = append(contacts, Contact{member, e})
	}
	return contacts
}

// Separation is how far apart the members stay.
type Separation struct {
	// Closest has a proven lower bound on the distance between any two at every instant. It is +Inf for one alone.
	Closest Contact
	// Contacts has the worst instant of each pair that is not proven to keep the margin.
	Contacts []Contact
}

// Verdict sums it up.
func (s *Separation) Verdict() verify.Verdict {
	switch {
	case !(s.Closest.Clearance > 0):
		return verify.Colliding
	case len(s.Contacts) > 0:
		return verify.Tight
	}
	return verify.Clear
}

// Measure sets each member's course against every other's. Those that are nil are left out.
func Measure(ctx context.Context, members []Member, courses []*verify.Course) Separation {
	var s Separation
	s.Closest.Clearance = math.Inf(1)
	for j, b := range courses {
		for i, a := range courses[:j] {
			if a == nil || b == nil {
				continue
			}
			margin := members[i].World.Margin
			c := contactOf(i, members[j].Name, verify.Apart(ctx, a, b, margin, s.Closest.Clearance))
			if c.Clearance < s.Closest.Clearance {
				s.Closest = c
			}
			if !verify.Keeps(c.Clearance, margin) {
				s.Contacts = append(s.Contacts, c)
			}
		}
	}
	return s
}

// outcome verifies the whole once more, trusting nothing that settled it. It ignores the deadline, lest a plan be lost to it.
func (f *fleet) outcome() Outcome {
	ctx, end := context.WithoutCancel(f.ctx), f.end()
	o := Outcome{Plans: make([]plan.Outcome, len(f.vehicles))}
	members, courses := make([]Member, len(f.vehicles)), make([]*verify.Course, len(f.vehicles))
	for i, v := range f.vehicles {
		members[i], courses[i] = v.Member, v.now.course
	}
	f.each(1+len(f.vehicles), func(w *worker, i int) {
		began := time.Now()
		if i == 0 {
			o.Separation = Measure(ctx, members, courses)
		} else if v := f.vehicles[i-1]; v.now == v.alone && len(v.World.Exact.Moving) == 0 {
			o.Plans[i-1] = v.now.Outcome
		} else {
			o.Plans[i-1] = v.now.Judged(ctx, w.verifier, v.Waiting(end-v.now.duration()))
		}
		w.stats.Verify += time.Since(began)
	})
	return o
}
