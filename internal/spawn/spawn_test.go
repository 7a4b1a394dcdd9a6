package spawn

import (
	"fmt"
	"strings"
	"testing"
)

func TestAPanicReachesTheWaiterWithItsOwnStack(t *testing.T) {
	defer func() {
		if got := fmt.Sprint(recover()); !strings.HasPrefix(got, "fault") || !strings.Contains(got, "spawn_test.go") {
			t.Errorf("got %s", got)
		}
	}()
	Go(func() { panic("fault") }).Wait()
}
