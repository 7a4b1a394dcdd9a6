package track

import (
	"fmt"
	"math"
	"strings"

	"github.com/obca/obca/internal/verify"
)

const (
	// speedDoubt is the share of a zone's limit by which a witness may exceed it.
	speedDoubt = 0.05
	// strayDoubt is the metres that a witness may go against a zone's rule, since it may miss two rows in opposite ways.
	strayDoubt = 4 * poseTolerance
)

// breaksZone reports whether a fault of the witness in a zone is beyond doubt, and words it as an estimate.
func (f *fit) breaksZone(fault *verify.Fault) bool {
	allowed := strayDoubt
	if name, isSpeed := strings.CutSuffix(fault.Name, verify.MaxSpeedRule); isSpeed {
		allowed = math.Inf(1)
		for _, z := range f.w.Zones.Zones {
			if z.Name == name && !f.poses.untimed {
				allowed = min(allowed, speedDoubt*z.MaxSpeed)
			}
		}
	}
	if f.poses.untimed { // the times that the text has are the crawl's
		fault.Text = strings.Replace(fault.Text, fmt.Sprintf("%.2f s", fault.Time), fmt.Sprintf("%.2f m along the path", fault.Time/f.tempo), 1)
	}
	fault.Time, fault.Text = fault.Time/f.tempo, "by estimate, "+fault.Text
	return !(fault.Excess <= allowed)
}
