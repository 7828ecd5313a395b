package exporter

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

func TestAWrongKeyIsNotLocked(t *testing.T) {
	for _, latency := range []time.Duration{0, 50 * time.Millisecond, 3 * time.Second} {
		subScenario(t, latency.String(), simulator.NewProjects(200), func(t *testing.T, r *rig) {
			testkit.Write(t, r.options.Auth.CredentialsFile, ini("wrong"))
			r.api.SetLatency(latency)
			r.start().wantAllDown("unauthorized")
			atMost(t, "requests of the first scrape", r.calls(simulator.MemberSetting), 5)

			last := time.Now().Add(-latency)
			r.api.SetFaults(func(simulator.Call) simulator.Fault {
				atMost(t, "a minute, against the gap between requests", time.Minute, time.Since(last))
				last = time.Now()
				return nil
			})
			for range 8 {
				advance(15 * time.Second)
				r.wantAllDown("unauthorized")
			}
			testkit.Equal(t, "locked", r.api.Stats().KeyLocked, false)
			testkit.Equal(t, "warnings", r.logged("level=warn"), 1)

			r.api.SetFaults(nil)
			r.api.SetLatency(0)
			testkit.Write(t, r.options.Auth.CredentialsFile, ini(simulator.SecretKey))
			advance(time.Second)
			r.wantAllUp()
		})
	}
}

func TestAKeyThatGoesBadIsNotLockedAndIsTriedAgain(t *testing.T) {
	for name, c := range map[string]struct {
		idle, latency time.Duration
		rateLimit     float64
	}{
		"between scrapes":      {15 * time.Second, 50 * time.Millisecond, 0},
		"with a slow API":      {15 * time.Second, time.Second, 0},
		"with requests queued": {time.Second, 50 * time.Millisecond, 10},
	} {
		subScenario(t, name, simulator.NewProjects(50), func(t *testing.T, r *rig) {
			r.options.RateLimit = c.rateLimit
			r.api.SetLatency(c.latency)
			r.start().wantAllUp()
			advance(c.idle)
			r.api.SetKey(simulator.AccessKey, "changed", "")
			atMost(t, "refused", r.wantAllDown("unauthorized").sum("api_errors_total"), 4)

			r.api.SetKey(simulator.AccessKey, simulator.SecretKey, "")
			advance(time.Minute)
			r.wantAllUp()
		})
	}
}

func TestAProxysPageDoesNotVouchForAKey(t *testing.T) {
	scenario(t, simulator.NewProjects(50), func(t *testing.T, r *rig) {
		testkit.Write(t, r.options.Auth.CredentialsFile, ini("mistyped"))
		r.options.RateLimit = 0
		r.api.SetFaults(simulator.OnOperation(simulator.ListProjects, simulator.Reply(403, "<html>")))
		r.startWith(listing(r.projects) + "discovery:").wantAllDown("unauthorized")
		testkit.Equal(t, "calls", r.calls(simulator.MemberSetting), 2)
	})
}

func TestAFailingListingDoesNotTakeEveryTryOfARestingKey(t *testing.T) {
	scenario(t, simulator.NewProjects(10), func(_ *testing.T, r *rig) {
		r.api.SetFaults(simulator.OnOperation(simulator.ListProjects, simulator.Error(404, "APIGW.0101")))
		r.api.SetKey(simulator.AccessKey, "changed", "")
		r.startWith(listing(r.projects) + "discovery:").wantAllDown("unauthorized")
		r.api.SetKey(simulator.AccessKey, simulator.SecretKey, "")
		advance(110 * time.Second)
		r.wantAllUp()
	})
}

func TestAThrottledRenewalPausesNoRead(t *testing.T) {
	scenario(t, simulator.NewProjects(10), func(t *testing.T, r *rig) {
		r.usePassword(simulator.Password)
		r.start().wantAllUp()
		advance(13 * time.Hour)
		r.api.SetFaults(simulator.OnOperation(simulator.Login, simulator.Throttled("1800")))
		for range 3 {
			r.wantAllUp()
			advance(5 * time.Minute)
		}
		testkit.Equal(t, "logins", r.calls(simulator.Login), 2)
	})
}

func TestARefusedPasswordRests(t *testing.T) {
	scenario(t, simulator.NewProjects(5), func(t *testing.T, r *rig) {
		r.usePassword("hunter2")
		r.start()
		var logins []int
		for minute := 0; minute < 180; minute += 5 {
			before := r.calls(simulator.Login)
			if r.wantAllDown("unauthorized"); r.calls(simulator.Login) > before {
				logins = append(logins, minute)
			}
			advance(5 * time.Minute)
		}
		testkit.Equal(t, "minutes with a login", fmt.Sprint(logins), "[0 30 90 150]")
		testkit.Equal(t, "locked", r.api.Stats().UserLocked, false)
		testkit.Contains(t, r.logs.String(), "HTTP 401: the login failed: The username or password is wrong.")

		testkit.Write(t, r.options.Auth.IAMPasswordFile, simulator.Password)
		advance(time.Second)
		r.wantAllUp()
	})
}

func TestAChangedPasswordIsUsedFromTheNextScrape(t *testing.T) {
	scenario(t, simulator.NewProjects(5), func(t *testing.T, r *rig) {
		r.usePassword(simulator.Password)
		r.start().wantAllUp()
		r.api.SetPassword("new")
		testkit.Write(t, r.options.Auth.IAMPasswordFile, "new\n")
		advance(time.Second)
		r.wantAllUp()
		advance(time.Second)
		testkit.Equal(t, "logins", r.calls(simulator.Login), 2)
		testkit.Equal(t, "warnings", r.logged("level=warn"), 0)
	})
}

// renewingKinds are the kinds of credential that log in, with a time after which they renew but are still valid.
var renewingKinds = map[string]time.Duration{"IAM password": 13 * time.Hour, "pod identity": 4 * time.Hour}

func TestALoginServiceThatIsDown(t *testing.T) {
	for kind, renewal := range renewingKinds {
		for reason, fault := range map[string]simulator.Fault{"server_error": unavailable, "timeout": simulator.Hang} {
			subScenario(t, kind+" "+reason, simulator.NewProjects(20), func(t *testing.T, r *rig) {
				credentialKinds[kind](r)
				down := simulator.OnOperation(simulator.Login, fault)
				r.api.SetFaults(down)
				atMost(t, "time with no credential", timed(func() { r.start().wantAllDown(reason) }), budget)
				atMost(t, "logins", r.calls(simulator.Login), 3)

				r.api.SetFaults(nil)
				advance(time.Minute)
				r.wantAllUp()

				r.api.SetFaults(down)
				advance(renewal)
				for range 3 {
					atMost(t, "time with an old credential", timed(func() { r.wantAllUp() }), time.Second)
					advance(time.Minute)
				}
				testkit.Equal(t, "warnings", r.logged("Cannot renew"), 1)
			})
		}
	}
}

func TestARevokedTokenCausesOneLogin(t *testing.T) {
	scenario(t, simulator.NewProjects(50), func(t *testing.T, r *rig) {
		r.usePassword(simulator.Password)
		r.options.RateLimit = 0
		r.start().wantAllUp()
		for i, idle := range []time.Duration{0, 0, time.Minute} {
			advance(idle)
			r.api.RevokeTokens()
			r.wantAllUp()
			testkit.Equal(t, "logins", r.calls(simulator.Login), i+2)
		}
	})
}

func TestTokensThatAreAlwaysRefusedCauseNoLoginLoop(t *testing.T) {
	scenario(t, simulator.NewProjects(50), func(t *testing.T, r *rig) {
		r.usePassword(simulator.Password)
		r.api.SetFaults(simulator.OnOperation(simulator.MemberSetting, simulator.Error(401, "DEV.00000003")))
		r.start()
		for range 5 {
			r.wantAllDown("unauthorized")
			advance(10 * time.Second)
		}
		testkit.Equal(t, "logins", r.calls(simulator.Login), 2)
		atMost(t, "calls", r.calls(simulator.MemberSetting), 5)

		for range 40 {
			r.wantAllDown("unauthorized")
			advance(15 * time.Second)
		}
		atMost(t, "logins ten minutes later", r.calls(simulator.Login), 2+11)
		atMost(t, "calls ten minutes later", r.calls(simulator.MemberSetting), 5+3*11)
	})
}

func TestNoPermissionOnAProjectPausesNothing(t *testing.T) {
	projects := simulator.NewProjects(30)
	for i := range 29 {
		projects[i].Forbidden = true
	}
	scenario(t, projects, func(t *testing.T, r *rig) {
		r.usePassword(simulator.Password)
		r.start().scrape()
		scraped := r.scrape()
		testkit.Equal(t, "up", scraped.wantRightOrDown(r.api), 1)
		testkit.Equal(t, "forbidden", scraped.sum("project_error", "reason", "forbidden"), 29)
		testkit.Equal(t, "calls", fmt.Sprint(r.api.Stats().Calls), "map[iam_token:1 member_setting:60]")
	})
}

func TestNoSecretLeaks(t *testing.T) {
	for kind, use := range credentialKinds {
		for _, status := range []int{http.StatusOK, http.StatusUnauthorized, http.StatusForbidden, http.StatusBadGateway} {
			for _, operation := range []string{simulator.MemberSetting, simulator.Login} {
				if _, logsIn := renewingKinds[kind]; operation == simulator.Login && !logsIn {
					continue
				}
				subScenario(t, fmt.Sprint(kind, status, operation), simulator.NewProjects(2), func(t *testing.T, r *rig) {
					use(r)
					r.debug = true
					r.api.SetFaults(simulator.OnOperation(operation, simulator.Echo(status)))
					shown := r.start().scrape().text + r.get("/").Body.String() + r.get("/status").Body.String() + r.logs.String()
					testkit.Contains(t, shown, "[redacted]")
					testkit.Lacks(t, shown, simulator.Marker)
				})
			}
		}
	}
}

func TestAVisitToStatusDelaysATrialByAMinuteAtMost(t *testing.T) {
	for visit := time.Second; visit < 3*time.Minute; visit += 29 * time.Second {
		subScenario(t, visit.String(), simulator.NewProjects(3), func(t *testing.T, r *rig) {
			r.routes.ProbeOnly = true
			var trials []time.Time
			r.api.SetFaults(func(call simulator.Call) simulator.Fault {
				if call.Number != 2 { // That one settles the doubt.
					trials = append(trials, time.Now())
				}
				return otherRegion
			})
			r.startWith("discovery:\n" + listing(r.projects[:1]))
			r.get("/status")
			advance(visit)
			r.get("/status")
			advance(20 * time.Minute)
			r.api.SetFaults(nil)
			testkit.Equal(t, "tries", len(trials), 5)
			for i := 1; i < len(trials); i++ {
				late := trials[i].Sub(trials[i-1]) - time.Minute<<(i-1)
				testkit.Equal(t, "a trial that is late by "+late.String()+" is in time", late >= 0 && late <= time.Minute+time.Second, true)
			}
			advance(16 * time.Minute)
			testkit.Equal(t, "status of /sd", r.get("/sd").Code, 200)
		})
	}
}

func TestScrapesAtAnyIntervalGetATrialBesideAFailingListing(t *testing.T) {
	for _, interval := range []time.Duration{time.Minute, 90 * time.Second, 2 * time.Minute} {
		for phase := time.Second; phase < interval; phase += 20 * time.Second {
			subScenario(t, fmt.Sprint(interval, phase), simulator.NewProjects(3), func(_ *testing.T, r *rig) {
				r.api.SetFaults(simulator.OnOperation(simulator.ListProjects, simulator.Error(404, "APIGW.0101")))
				r.api.SetKey(simulator.AccessKey, "changed", "")
				r.startWith(listing(r.projects) + "discovery:").wantAllDown("unauthorized")
				r.api.SetKey(simulator.AccessKey, simulator.SecretKey, "")
				advance(phase)
				r.scrape()
				advance(interval)
				r.wantAllUp()
			})
		}
	}
}

func TestAListHostThatGoesOnRefusingDoesNotProlongARest(t *testing.T) {
	for phase := time.Duration(0); phase < 2*time.Minute; phase += 20 * time.Second {
		subScenario(t, phase.String(), simulator.NewProjects(3), func(_ *testing.T, r *rig) {
			r.api.SetFaults(simulator.Always(otherRegion))
			r.startWith(listing(r.projects) + "discovery:").wantAllDown("unauthorized")
			advance(phase)
			for minute := 0; minute < 14; minute += 2 {
				if r.scrape(); minute == 4 { // The next trial is due after 7 to 9 minutes.
					r.api.SetFaults(simulator.OnOperation(simulator.ListProjects, otherRegion))
				}
				advance(2 * time.Minute)
			}
			r.wantAllUp()
		})
	}
}
