package collector

import (
	"slices"
	"strings"

	"github.com/prometheus/client_golang/prometheus"
	dto "github.com/prometheus/client_model/go"
)

// sample is a constant gauge whose labels are shared with other samples. prometheus.NewConstMetric
// copies and sorts them for each series, which costs a large scrape a third of its memory.
type sample struct {
	desc   *prometheus.Desc
	labels labelSet
	gauge  *dto.Gauge
}

func (s *sample) Desc() *prometheus.Desc { return s.desc }

func (s *sample) Write(out *dto.Metric) error {
	out.Label = s.labels
	out.Gauge = s.gauge
	return nil
}

// labelSet is sorted by name, and never changed.
type labelSet []*dto.LabelPair

func (l labelSet) with(more ...*dto.LabelPair) labelSet {
	joined := slices.Concat(l, more)
	slices.SortFunc(joined, func(a, b *dto.LabelPair) int { return strings.Compare(a.GetName(), b.GetName()) })
	return joined
}

func label(name, value string) *dto.LabelPair {
	return &dto.LabelPair{Name: &name, Value: &value}
}

// commonLabels has one copy of each label that many projects share, such as a role's name.
type commonLabels map[[2]string]*dto.LabelPair

func (c commonLabels) label(name, value string) *dto.LabelPair {
	key := [2]string{name, value}
	if c[key] == nil {
		c[key] = label(name, value)
	}
	return c[key]
}
