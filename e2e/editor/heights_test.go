package editor

import "testing"

func TestHeightsAreShownEditedAndKept(t *testing.T) {
	p := openTab(t, startBrowser(t), "")
	p.dropFile("gantry.yaml", `
vehicle: {model: diffdrive, shape: {union: [{hull: [[-0.3, -0.3], [0.4, 0], [-0.3, 0.3]], height: 1.9}]}, limits: {speed: 1, accel: 1, yaw_rate: 1, yaw_accel: 1}}
start: {x: 0, y: 0}
goal: {x: 20, y: 0}
obstacles: [{height: [2, 2.5], name: gantry, box: {min: [9, -6], max: [11, 6]}}]`)
	p.awaitPlanIn("gantry")
	p.drag(p.at("[10, 3]"), p.at("[12, 3]"))
	p.await("state.scenario.obstacles[0].box.min[0] > 10")
	p.settle()
	const heights = "JSON.stringify([state.plan.scenario.obstacles[0].height, state.plan.scenario.vehicle.shape.union[0].height, state.plan.result.distance < 20.1])"
	if got := read[string](p, heights); got != "[[2,2.5],1.9,true]" {
		t.Errorf("after a drag, the heights and the straight way are %s", got)
	}
	p.fill("[aria-label='obstacles 0 height low']", "1.5")
	p.await(heights + " === '[[1.5,2.5],1.9,false]'")
	if got := read[string](p, "$(\"[aria-label='vehicle shape union 0 height high']\").value"); got != "1.9" {
		t.Errorf("the body's height is shown as %q", got)
	}
}
