package main

import "testing"

func TestEveryPanelHasBothItsPlans(t *testing.T) {
	if _, err := gallery(); err != nil {
		t.Fatal(err)
	}
}
