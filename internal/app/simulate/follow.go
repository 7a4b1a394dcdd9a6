package simulate

import (
	"fmt"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world/line"
)

// following is how the true vehicle keeps to a line that is a rule.
type following struct {
	leash  line.Leash
	joined bool
	// breach says where it first left the line, if it has.
	breach string
}

// watchLine takes the leash to where the vehicle is now.
func (l *Loop) watchLine() {
	f, state := l.world.Follow, &l.following
	if !f.IsRule() || state.breach != "" {
		return
	}
	at, radius := l.poses[0].Apply(f.Point), f.Within+verify.Tolerance
	if !state.joined {
		state.joined = state.leash.Attach(f.Line, at, radius)
	} else if !state.leash.Move(at, radius) {
		state.breach = l.leftLine(at)
	}
}

func (l *Loop) leftLine(at geom.Vec) string {
	return fmt.Sprintf("it has left the line by more than follow.within at %.2f s, %s", l.now, l.world.Where(at, l.following.leash.Farthest()))
}

// judgeLine takes back the arrival of a vehicle that has not kept to its line.
func (l *Loop) judgeLine() {
	if l.Arrived && l.following.breach != "" {
		l.Arrived, l.Message = false, l.following.breach
	}
}
