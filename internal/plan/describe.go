package plan

import (
	"fmt"
	"strings"

	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
)

func metres(length float64) string { return fmt.Sprintf("%.3g m", length) }

func joined(first, second string) string {
	if first == "" || second == "" {
		return first + second
	}
	return first + "; " + second
}

// describeClearance says why a trajectory without faults is not ok.
func describeClearance(w *world.World, e *ends, r *verify.Report) string {
	if r.Verdict() == verify.Clear {
		return ""
	}
	return joined(joined(e.collision, e.tight), "the trajectory "+describeEpisodes(w, r))
}

func describeEpisodes(w *world.World, r *verify.Report) string {
	const mostListed = 5
	episodes := r.Episodes()
	var listed []string
	usual := false // some obstacle has the scenario's margin
	for _, e := range episodes[:min(len(episodes), mostListed)] {
		if e.Clearance < 0 {
			listed = append(listed, fmt.Sprintf("overlaps %s by %s at %.2f s", e.Name, metres(-e.Clearance), e.Time))
		} else {
			listed = append(listed, fmt.Sprintf("comes within %s of %s at %.2f s", metres(e.Clearance), e.Name, e.Time))
		}
		if part := &w.Exact.All[e.Part]; part.Extra != 0 {
			listed[len(listed)-1] += fmt.Sprintf(" (its margin is %s)", metres(w.MarginOf(part)))
		} else {
			usual = true
		}
	}
	if more := len(episodes) - mostListed; more > 0 {
		listed = append(listed, fmt.Sprintf("is too close in %d more places", more))
	}
	text := strings.Join(listed, ", ")
	if w.Margin > 0 && usual {
		text += fmt.Sprintf(" (the margin is %s)", metres(w.Margin))
	}
	return text
}

func describeFaults(r *verify.Report) (text string) {
	const mostListed = 3
	for _, fault := range r.Faults[:min(len(r.Faults), mostListed)] {
		text = joined(text, fault.Text)
	}
	return text
}

// describeRejection says what is wrong with an attempt that is not usable.
func describeRejection(w *world.World, a *attempt) string {
	if a.trajectory.T == nil {
		return "there was nothing to optimise"
	}
	reasons := describeFaults(&a.report)
	if len(a.report.Thin) > 0 {
		reasons = joined(reasons, "it "+describeEpisodes(w, &a.report))
	}
	if reasons == "" && w.Follow.Line != nil {
		reasons = "it leaves out a part of the line to follow"
	} else if reasons == "" {
		reasons = fmt.Sprintf("it takes %.3f s instead of the fixed duration", a.trajectory.Duration())
	}
	return fmt.Sprintf("the solver %v, and the verifier rejected its trajectory: %s", a.outcome, reasons)
}

func describeFailure(tried int, nearest string) string {
	if tried == 1 {
		return "the only guess gave no safe trajectory: " + nearest
	}
	return fmt.Sprintf("none of %d guesses gave a safe trajectory. In the nearest, %s", tried, nearest)
}
