from pipeline.params.section import Section


class Sample(Section):
    enabled: bool
