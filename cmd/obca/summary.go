package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/format/text"
)

// summary is a title and labelled lines, for people to read.
type summary []string

func newSummary(name string, status obca.Status) summary {
	return summary{fmt.Sprintf("%s: %s", name, status)}
}

func (s *summary) add(label, format string, args ...any) {
	*s = append(*s, fmt.Sprintf("  %-11s %s", label, fmt.Sprintf(format, args...)))
}

func (s summary) print(w io.Writer) error {
	var out strings.Builder
	for _, line := range s {
		out.WriteString(text.Plain(line) + "\n")
	}
	_, err := io.WriteString(w, out.String())
	return err
}

func count(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}

func summariseResult(name string, r *obca.Result) summary {
	s := newSummary(name, r.Status)
	if len(r.T) > 0 {
		manoeuvre := fmt.Sprintf("%.2f s, %s", r.Duration, count(len(r.T), "knot"))
		if r.GearChanges > 0 {
			manoeuvre += ", " + count(r.GearChanges, "gear change")
		}
		s.add("manoeuvre", "%s", manoeuvre)
		s.addTravel(r)
		s.add("cost", "%.3f", r.Cost)
		s.addClearance(r.MinClearance, r.MaxPenetration)
	}
	if len(r.Vehicles) > 0 {
		s.addFleet(r)
	}
	if r.Braking != nil {
		s.add("braking", "a verified stop is in the result, under the key braking")
	}
	if r.Unverified != nil {
		s.add("unverified", "the rejected trajectory is in the result, under the key unverified")
	}
	stats := r.Stats
	s.add("planning", "%.1f ms (search %.1f, solve %.1f, verify %.1f), %s", stats.TotalMS, stats.SearchMS, stats.SolveMS, stats.VerifyMS, count(stats.Iterations, "iteration"))
	return s
}

func (s *summary) addFleet(r *obca.Result) {
	const most = 10
	s.add("fleet", "%s, the last arriving at %.2f s", count(len(r.Vehicles), "vehicle"), r.Duration)
	for _, own := range r.Vehicles[:min(len(r.Vehicles), most)] {
		s.add("  "+own.Name, "%.2f s, %.2f m", own.Duration, own.Distance)
	}
	if more := len(r.Vehicles) - most; more > 0 {
		s.add("", "and %d more, which --json lists", more)
	}
	s.add("cost", "%.3f", r.Cost)
	s.addClearance(r.MinClearance, r.MaxPenetration)
}

func (s *summary) addTravel(r *obca.Result) {
	const noticeable = 0.005 // m
	travel := fmt.Sprintf("%.2f m", r.Distance)
	if r.ReverseDistance >= noticeable {
		travel += fmt.Sprintf(", %.2f m of it in reverse", r.ReverseDistance)
	}
	s.add("travel", "%s, up to %.2f m/s² sideways", travel, r.MaxLateralAccel)
	if n := len(r.ViaTimes); n == 1 {
		s.add("via", "at %.2f s", r.ViaTimes[0])
	} else if n > 1 {
		s.add("via", "%d points, from %.2f s to %.2f s", n, r.ViaTimes[0], r.ViaTimes[n-1])
	}
	if r.GoalIndex != nil {
		s.add("goal", "goals[%d]", *r.GoalIndex)
	}
}

func (s *summary) addClearance(clearance *float64, penetration float64) {
	switch {
	case penetration > 0:
		s.add("penetration", "%.3f m", penetration)
	case clearance != nil:
		s.add("clearance", "%.3f m", *clearance)
	}
}
