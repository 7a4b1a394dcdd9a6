package motion

// narrowed is a Linkage with tighter limits.
type narrowed struct {
	Linkage
	limits []Range
}

// Limits implements Linkage.
func (n *narrowed) Limits() []Range { return n.limits }

// Narrowed returns the kinematics with tighter limits on its joints, and a usual turn that they allow.
func Narrowed(k Kinematics, limits []Range) *Kinematics {
	const widening, mostWidenings = 1.1, 40
	linkage := &narrowed{k.Linkage, limits}
	k.Linkage = linkage
	if rolling, ok := k.Drive.(*Rolling); ok && rolling.Linkage != nil {
		drive := *rolling
		k.Drive, drive.Linkage = &drive, linkage
		for i := 0; i < mostWidenings && !(linkage.holds(1/drive.Usual) && linkage.holds(-1/drive.Usual)); i++ {
			drive.Usual *= widening
		}
	}
	return &k
}

// holds reports whether the joints come to rest well within their limits in a steady turn. Each
// depends only on those before it, so they are bisected in order.
func (n *narrowed) holds(curvature float64) bool {
	const halvings = 10
	joints, change := make([]float64, len(n.limits)), make([]float64, len(n.limits))
	for j, limit := range n.limits {
		rises := func(angle float64) bool {
			joints[j] = angle
			n.Change(joints, Move{Length: 1, Turn: curvature}, change)
			return change[j] > 0
		}
		low, high := heldShare*max(limit.Min, -sharpestJoint), heldShare*min(limit.Max, sharpestJoint)
		if !rises(low) && low < 0 || rises(high) && high > 0 {
			return false
		}
		for range halvings {
			if middle := (low + high) / 2; rises(middle) {
				low = middle
			} else {
				high = middle
			}
		}
	}
	return true
}
