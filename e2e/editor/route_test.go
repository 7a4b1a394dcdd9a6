package editor

import (
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

func (p tab) clickAt(point string) {
	p.Helper()
	at := p.at(point)
	p.do(chromedp.MouseClickXY(at.X, at.Y))
}

// expectHandlesFree checks that no label lies on a handle, and that the verdict lies beside the stage.
func (p tab) expectHandlesFree() {
	p.Helper()
	p.expectNear(`await Promise.all(['stage', 'handles'].map((name) => import('./editor/page/' + name + '.js'))).then(([{ currentView, drawn }, { handlesOf }]) =>
		handlesOf(currentView()).map(({ at }) => currentView().project(at)).filter((pixel) =>
			drawn.badges.some(({ at, half }) => half.every((size, axis) => Math.abs(at[axis] - pixel[axis]) < size + 5))).length)`, 0, 0)
	p.await("$('#verdict').getBoundingClientRect().bottom <= $('#stage').getBoundingClientRect().top")
}

func editRoute(p tab) {
	const (
		viaState = "state.plan.result.states[state.plan.result.t.indexOf(state.plan.result.via_times[0])]"
		goalX    = lastState + "[0]"
	)
	p.loadExample("car-park", "bay")
	p.expectNear("state.plan.result.goal_index", 1, 0)
	p.click("[data-tool=via]")
	p.clickAt("[-4, 9]")
	p.await("state.scenario.via?.length === 1")
	p.drag(p.at("[-4, 9]"), p.at("[-3, 8]"))
	p.settle()
	p.expectNear(viaState+"[0]", -3, 0.1)
	p.drag(p.handle("via.0", "turn"), p.at("[2, 8.5]"))
	p.settle()
	p.expectNear(viaState+"[2]", 0.1, 0.03)
	p.expectHandlesFree()
	p.photograph("route")
	p.do(chromedp.KeyEvent(kb.Delete))
	p.await("!state.scenario.via")

	p.drag(p.at("[5.4, 3]"), p.at("[9, 3]")) // onto the parked cars
	p.settle()
	p.expectNear(goalX, 13.5, 0.01)
	p.click("[data-tool=goal]")
	p.clickAt("[-3, 7]")
	p.fill("[aria-label='goals 3 approach']", "")
	p.click("[aria-label='any yaw']")
	p.settle()
	p.expectNear(goalX, -3, 0.1)
	p.await("state.scenario.goals[3].yaw === 'any'")
	for range 3 {
		p.click("#items .goal")
		p.click("#delete")
	}
	p.settle()
	p.await("!state.scenario.goals && state.scenario.goal.yaw === 'any' && " + statusIsOK)

	// The labels of ends that lie on each other, and of their contacts, give way to the handles.
	p.loadExample("reverse-parking", "Reverse")
	for _, to := range []string{"[-1.2, 8.4]", "[-4, 4.5]", "[3, 9]"} {
		p.drag(p.at("[state.scenario.goal.x, state.scenario.goal.y]"), p.at(to))
		p.settle()
		p.expectHandlesFree()
	}
}

func editWaypoints(p tab) {
	const motion = "state.scenario.obstacles[2].motion"
	p.loadExample("delivery-round", "desks")
	p.click("#items [title=pallet]")
	p.click("#add-waypoint")
	p.clickAt("[7.1, 0.65]")
	p.await(motion + "?.length === 2")
	p.expectNear(motion+"[1].t", 2, 0.11)
	p.do(chromedp.KeyEvent(kb.Escape))
	p.await("state.tool === 'select'")
	p.drag(p.handle("2", "waypoint"), p.at("[3.1, 2.65]"))
	p.settle()
	p.expectNear(motion+"[1].x", -2, 0.05)
	p.expectNear(motion+"[1].y", 2, 0.05)
	p.photograph("waypoints")
	p.click("#remove-waypoint")
	p.await("!" + motion)
}

func editPreferences(p tab) {
	p.click("#preferences summary")
	p.fill("[aria-label=preferred_margin]", "0.5")
	p.settle()
	p.await("state.plan.result.min_clearance > 0.2")
	p.fill("[aria-label='cost gear_change']", "10")
	p.settle()
	p.await("state.plan.result.cost > 24 && $('#figures').textContent.includes('gear changes1')")
	p.click("#items [title='left row']")
	p.fill("[aria-label='obstacles 0 margin']", "0.4")
	p.await("$('#status').textContent === 'tight' && $('#message').textContent.includes('left row')")
	p.photograph("preferences")
}
