# Each stage lists the data it reads, then the code it imports; tests/pipeline/test_graph.py holds
# both lists to the truth. Resume state lies in data/state, out of DVC's sight, since DVC deletes a
# stage's outputs before running it.

stages:
  check_params:
    cmd: python -m pipeline.stages.check_params
    deps:
      [params.yaml,
       pipeline/stages/check_params.py, pipeline/errors.py, pipeline/fetching/catalogue.py,
       pipeline/fetching/files.tsv, pipeline/fetching/sources.yaml, pipeline/files.py,
       pipeline/languages.py, pipeline/params, pipeline/readers/selection.py, pipeline/sources.py,
       model/decoding/config.py, model/network/config.py, model/settings.py,
       model/training/config.py]
    outs: [data/corpora/.keep, data/dictionaries/.keep, data/monolingual/.keep,
           data/benchmarks/.keep, data/outside/.keep]

  write_sample:
    cmd: python -m pipeline.stages.write_sample
    deps:
      [pipeline/stages/write_sample.py, pipeline/augmentation/name_lists.py,
       pipeline/crawling/saved_sites.py, pipeline/errors.py, pipeline/files.py,
       pipeline/params/sample.py, pipeline/params/section.py, pipeline/readers/delimited.py,
       pipeline/readers/text.py, pipeline/sample, model/text/normalize.py]
    params: [sample]
    outs: [data/sample]

  fetch:
    cmd: python -m pipeline.stages.fetch
    deps:
      [pipeline/stages/fetch.py, pipeline/errors.py, pipeline/fetching, pipeline/files.py,
       pipeline/params/fetch.py, pipeline/params/section.py]
    params: [fetch]
    outs:
      - data/raw: {persist: true, cache: false}

  crawl_gazette:
    cmd: python -m pipeline.stages.crawl_gazette
    deps:
      [data/sample/sites,
       pipeline/stages/crawl_gazette.py, pipeline/crawling/gazette.py, pipeline/crawling/harvest.py,
       pipeline/crawling/saved_sites.py, pipeline/errors.py, pipeline/files.py,
       pipeline/params/crawl.py, pipeline/params/section.py, pipeline/sieve.py, pipeline/tables.py,
       crawlers/addresses.py, crawlers/failures.py, crawlers/journal.py, crawlers/middlewares.py,
       crawlers/pages.py, crawlers/run.py, crawlers/settings.py, crawlers/spiders/base.py,
       crawlers/spiders/gazette.py]
    params: [crawl_gazette]
    outs: [data/crawl/gazette, data/rejects/crawl_gazette.parquet]
    metrics: [reports/crawl_gazette.json]

  extract_gazette:
    cmd: python -m pipeline.stages.extract_gazette
    deps:
      ["${gazette.path}", data/crawl/gazette,
       pipeline/stages/extract_gazette.py, pipeline/alignment, pipeline/errors.py,
       pipeline/files.py, pipeline/gazette/anchors.py, pipeline/gazette/batch.py,
       pipeline/gazette/cache.py, pipeline/gazette/doubts.py, pipeline/gazette/extraction.py,
       pipeline/gazette/outputs.py, pipeline/gazette/pairs.py, pipeline/gazette/paragraphs.py,
       pipeline/gazette/passages.py, pipeline/gazette/privacy.py, pipeline/identification.py,
       pipeline/params/gazette.py, pipeline/params/section.py, pipeline/tables.py,
       pdf_extract/gazette, pdf_extract/glyphs/hyphens.py, pdf_extract/glyphs/lines.py,
       pdf_extract/glyphs/margins.py, pdf_extract/glyphs/page.py, pdf_extract/glyphs/pdfbox.py,
       pdf_extract/glyphs/plumber.py, pdf_extract/glyphs/reading.py, model/text/normalize.py,
       model/text/numbers.py, model/text/sentences.py]
    params: [gazette]
    outs:
      - data/pairs/gazette.parquet
      - reports/gazette_account.json
      - data/rejects/extract_gazette.parquet
    metrics: [reports/extract_gazette.json]

  crawl_jw:
    cmd: python -m pipeline.stages.crawl_jw
    deps:
      [data/sample/sites,
       pipeline/stages/crawl_jw.py, pipeline/alignment, pipeline/crawling/harvest.py,
       pipeline/crawling/jw.py, pipeline/crawling/saved_sites.py, pipeline/errors.py,
       pipeline/files.py, pipeline/params/crawl.py, pipeline/params/section.py, pipeline/sieve.py,
       pipeline/tables.py, crawlers/addresses.py, crawlers/failures.py, crawlers/journal.py,
       crawlers/middlewares.py, crawlers/pages.py, crawlers/run.py, crawlers/settings.py,
       crawlers/sitemaps.py, crawlers/spiders/base.py, crawlers/spiders/jw.py,
       model/text/numbers.py, model/text/sentences.py]
    params: [crawl_jw]
    outs: [data/pairs/jw.parquet, data/rejects/crawl_jw.parquet]
    metrics: [reports/crawl_jw.json]

  crawl_monolingual:
    cmd: python -m pipeline.stages.crawl_monolingual
    deps:
      [data/sample/sites,
       pipeline/stages/crawl_monolingual.py, pipeline/crawling/harvest.py,
       pipeline/crawling/news.py, pipeline/crawling/saved_sites.py, pipeline/errors.py,
       pipeline/files.py, pipeline/params/crawl.py, pipeline/params/section.py, pipeline/sieve.py,
       pipeline/tables.py, crawlers/addresses.py, crawlers/failures.py, crawlers/journal.py,
       crawlers/middlewares.py, crawlers/pages.py, crawlers/run.py, crawlers/settings.py,
       crawlers/sitemaps.py, crawlers/spiders/base.py, crawlers/spiders/news.py,
       model/text/sentences.py]
    params: [crawl_monolingual]
    outs: [data/crawl/monolingual.parquet, data/rejects/crawl_monolingual.parquet]
    metrics: [reports/crawl_monolingual.json]

  crawl_dictionary:
    cmd: python -m pipeline.stages.crawl_dictionary
    deps:
      [data/sample/sites,
       pipeline/stages/crawl_dictionary.py, pipeline/crawling/dictionary.py,
       pipeline/crawling/harvest.py, pipeline/crawling/saved_sites.py, pipeline/errors.py,
       pipeline/files.py, pipeline/params/crawl.py, pipeline/params/section.py, pipeline/sieve.py,
       pipeline/tables.py, crawlers/addresses.py, crawlers/failures.py, crawlers/journal.py,
       crawlers/middlewares.py, crawlers/pages.py, crawlers/run.py, crawlers/settings.py,
       crawlers/spiders/base.py, crawlers/spiders/dictionary.py]
    params: [crawl_dictionary]
    outs: [data/crawl/dictionary.parquet, data/rejects/crawl_dictionary.parquet]
    metrics: [reports/crawl_dictionary.json]

  read_dictionary:
    foreach: ${dictionaries}
    do:
      cmd: python -m pipeline.stages.read_dictionary ${key}
      deps:
        ["${item.path}",
         pipeline/stages/read_dictionary.py, pipeline/dictionaries, pipeline/errors.py,
         pipeline/files.py, pipeline/identification.py, pipeline/params/dictionaries.py,
         pipeline/params/section.py, pipeline/readers/aligned.py, pipeline/readers/columns.py,
         pipeline/readers/delimited.py, pipeline/readers/folders.py, pipeline/readers/formats.py,
         pipeline/readers/pairs.py, pipeline/readers/selection.py, pipeline/readers/text.py,
         pipeline/tables.py, pdf_extract/dictionary, pdf_extract/glyphs/hyphens.py,
         pdf_extract/glyphs/page.py, pdf_extract/glyphs/pdfbox.py, pdf_extract/glyphs/plumber.py,
         pdf_extract/glyphs/reading.py, model/text/normalize.py]
      params: ["dictionaries.${key}"]
      outs: ["data/dictionaries/${key}.parquet"]

  parse_dictionaries:
    cmd: python -m pipeline.stages.parse_dictionaries
    deps:
      [data/dictionaries,
       pipeline/stages/parse_dictionaries.py, pipeline/errors.py, pipeline/files.py,
       pipeline/params/dictionaries.py, pipeline/params/section.py, pipeline/readers/selection.py,
       pipeline/tables.py]
    params: [dictionaries]
    outs: [data/pairs/dictionaries.parquet, data/rejects/parse_dictionaries.parquet]
    metrics: [reports/parse_dictionaries.json]

  import_corpus:
    foreach: ${corpora}
    do:
      cmd: python -m pipeline.stages.import_corpus ${key}
      deps:
        ["${item.path}",
         pipeline/stages/import_corpus.py, pipeline/errors.py, pipeline/files.py,
         pipeline/identification.py, pipeline/params/corpora.py, pipeline/params/section.py,
         pipeline/readers/aligned.py, pipeline/readers/columns.py, pipeline/readers/delimited.py,
         pipeline/readers/folders.py, pipeline/readers/formats.py, pipeline/readers/pairs.py,
         pipeline/readers/selection.py, pipeline/readers/text.py, pipeline/sieve.py,
         pipeline/tables.py]
      params: ["corpora.${key}"]
      outs: ["data/corpora/${key}.parquet", "data/rejects/import_corpus/${key}.parquet"]
      metrics: ["reports/import_corpus/${key}.json"]

  import_monolingual:
    foreach: ${monolingual}
    do:
      cmd: python -m pipeline.stages.import_monolingual ${key}
      deps:
        ["${item.path}",
         pipeline/stages/import_monolingual.py, pipeline/errors.py, pipeline/files.py,
         pipeline/params/monolingual.py, pipeline/params/section.py, pipeline/readers/delimited.py,
         pipeline/readers/folders.py, pipeline/readers/monolingual.py,
         pipeline/readers/selection.py, pipeline/readers/text.py, pipeline/sieve.py,
         pipeline/tables.py, pdf_extract/glyphs, model/text/sentences.py]
      params: ["monolingual.${key}"]
      outs: ["data/monolingual/${key}.parquet", "data/rejects/import_monolingual/${key}.parquet"]
      metrics: ["reports/import_monolingual/${key}.json"]

  import_benchmark:
    foreach: ${benchmarks}
    do:
      cmd: python -m pipeline.stages.import_benchmark ${key}
      deps:
        ["${item.path}",
         pipeline/stages/import_benchmark.py, pipeline/errors.py, pipeline/files.py,
         pipeline/identification.py, pipeline/params/benchmarks.py, pipeline/params/section.py,
         pipeline/readers/aligned.py, pipeline/readers/columns.py, pipeline/readers/delimited.py,
         pipeline/readers/folders.py, pipeline/readers/formats.py, pipeline/readers/pairs.py,
         pipeline/readers/selection.py, pipeline/readers/text.py, pipeline/tables.py,
         model/text/normalize.py]
      params: ["benchmarks.${key}"]
      outs: ["data/benchmarks/${key}.parquet"]

  clean_pairs:
    cmd: python -m pipeline.stages.clean_pairs
    deps:
      [data/pairs, data/corpora, data/benchmarks,
       pipeline/stages/clean_pairs.py, pipeline/benchmarks.py, pipeline/cleaning,
       pipeline/decontamination.py, pipeline/errors.py, pipeline/files.py,
       pipeline/identification.py, pipeline/params/benchmarks.py, pipeline/params/clean.py,
       pipeline/params/corpora.py, pipeline/params/section.py, pipeline/readers/selection.py,
       pipeline/sieve.py, pipeline/sources.py, pipeline/tables.py, model/text/normalize.py,
       model/text/numbers.py, model/text/sentences.py]
    params: [clean_pairs, corpora, decontaminate, benchmarks]
    outs: [data/clean/pairs.parquet, data/rejects/clean_pairs.parquet]
    metrics: [reports/clean_pairs.json]

  clean_monolingual:
    cmd: python -m pipeline.stages.clean_monolingual
    deps:
      [data/monolingual, data/crawl/monolingual.parquet, data/benchmarks,
       pipeline/stages/clean_monolingual.py, pipeline/benchmarks.py, pipeline/cleaning,
       pipeline/decontamination.py, pipeline/errors.py, pipeline/files.py,
       pipeline/identification.py, pipeline/params/benchmarks.py, pipeline/params/clean.py,
       pipeline/params/section.py, pipeline/readers/selection.py, pipeline/sieve.py,
       pipeline/tables.py, model/text/normalize.py, model/text/numbers.py, model/text/sentences.py]
    params: [clean_monolingual, monolingual, decontaminate, benchmarks]
    outs: [data/clean/monolingual.parquet, data/rejects/clean_monolingual.parquet]
    metrics: [reports/clean_monolingual.json]

  augment_numbers:
    cmd: python -m pipeline.stages.augment_numbers
    deps:
      [pipeline/stages/augment_numbers.py, pipeline/augmentation/numbers.py,
       pipeline/augmentation/rows.py, pipeline/augmentation/speller.py, pipeline/errors.py,
       pipeline/files.py, pipeline/params/augment.py, pipeline/params/section.py,
       pipeline/tables.py]
    params: [augment_numbers]
    outs: [data/augmented/numbers.parquet]
    metrics: [reports/augment_numbers.json]

  augment_copy:
    cmd: python -m pipeline.stages.augment_copy
    deps:
      [data/clean/pairs.parquet, data/clean/monolingual.parquet, "${augment_copy.names}",
       pipeline/stages/augment_copy.py, pipeline/augmentation/copy_data.py,
       pipeline/augmentation/name_lists.py, pipeline/augmentation/rows.py,
       pipeline/augmentation/translated.py, pipeline/errors.py, pipeline/files.py,
       pipeline/params/augment.py, pipeline/params/section.py, pipeline/readers/delimited.py,
       pipeline/readers/text.py, pipeline/tables.py, model/text/normalize.py]
    params: [augment_copy]
    outs: [data/augmented/copy.parquet]
    metrics: [reports/augment_copy.json]

  augment_swaps:
    cmd: python -m pipeline.stages.augment_swaps
    deps:
      [data/clean/pairs.parquet, "${augment_swaps.names}",
       pipeline/stages/augment_swaps.py, pipeline/augmentation/name_lists.py,
       pipeline/augmentation/rows.py, pipeline/augmentation/swaps.py,
       pipeline/augmentation/translated.py, pipeline/errors.py, pipeline/files.py,
       pipeline/params/augment.py, pipeline/params/section.py, pipeline/readers/delimited.py,
       pipeline/readers/text.py, pipeline/tables.py, model/text/normalize.py]
    params: [augment_swaps]
    outs: [data/augmented/swaps.parquet]
    metrics: [reports/augment_swaps.json]

  augment_case:
    cmd: python -m pipeline.stages.augment_case
    deps:
      [data/clean/pairs.parquet,
       pipeline/stages/augment_case.py, pipeline/augmentation/case.py,
       pipeline/augmentation/rows.py, pipeline/errors.py, pipeline/files.py,
       pipeline/params/augment.py, pipeline/params/section.py, pipeline/tables.py]
    params: [augment_case]
    outs: [data/augmented/case.parquet]
    metrics: [reports/augment_case.json]

  augment_code_switching:
    cmd: python -m pipeline.stages.augment_code_switching
    deps:
      [data/clean/pairs.parquet,
       pipeline/stages/augment_code_switching.py, pipeline/augmentation/code_switching.py,
       pipeline/augmentation/foreign_terms.py, pipeline/augmentation/rows.py,
       pipeline/augmentation/translated.py, pipeline/errors.py, pipeline/files.py,
       pipeline/params/augment.py, pipeline/params/section.py, pipeline/tables.py]
    params: [augment_code_switching]
    outs: [data/augmented/code_switching.parquet]
    metrics: [reports/augment_code_switching.json]

  clean_augmented:
    cmd: python -m pipeline.stages.clean_augmented
    deps:
      [data/augmented, data/benchmarks,
       pipeline/stages/clean_augmented.py, pipeline/benchmarks.py,
       pipeline/cleaning/contamination.py, pipeline/decontamination.py, pipeline/errors.py,
       pipeline/files.py, pipeline/params/benchmarks.py, pipeline/params/clean.py,
       pipeline/params/section.py, pipeline/readers/selection.py, pipeline/sieve.py,
       pipeline/sources.py, pipeline/tables.py, model/text/normalize.py, model/text/sentences.py]
    params: [decontaminate, benchmarks]
    outs: [data/clean/augmented.parquet, data/rejects/clean_augmented.parquet]
    metrics: [reports/clean_augmented.json]

  lexicon:
    cmd: python -m pipeline.stages.lexicon
    deps:
      [data/clean/pairs.parquet, data/clean/monolingual.parquet, "${lexicon.stems}",
       "${lexicon.dictionary}",
       pipeline/stages/lexicon.py, pipeline/dictionaries/word_list.py, pipeline/errors.py,
       pipeline/files.py, pipeline/params/lexicon.py, pipeline/params/section.py,
       pipeline/readers/text.py, pipeline/tables.py, model/morphology/__init__.py,
       model/morphology/analysis.py, model/morphology/disambiguation.py, model/morphology/folder.py,
       model/morphology/grammar.py, model/morphology/interface.py, model/morphology/inventory.py,
       model/morphology/kinyarwanda.py, model/morphology/learning, model/morphology/lexicon.py,
       model/morphology/orthography.py, model/morphology/parsers.py, model/morphology/rules.py,
       model/morphology/scoring.py, model/morphology/synthesis.py]
    params: [lexicon]
    outs: [data/lexicon]

  vocabulary:
    cmd: python -m pipeline.stages.vocabulary
    deps:
      [data/clean/pairs.parquet, data/clean/monolingual.parquet, data/lexicon,
       pipeline/stages/vocabulary.py, pipeline/errors.py, pipeline/files.py, pipeline/languages.py,
       pipeline/params/section.py, pipeline/params/vocabulary.py, pipeline/tables.py,
       model/extras.py, model/morphology/__init__.py, model/morphology/analysis.py,
       model/morphology/disambiguation.py, model/morphology/folder.py, model/morphology/grammar.py,
       model/morphology/interface.py, model/morphology/inventory.py,
       model/morphology/kinyarwanda.py, model/morphology/lexicon.py,
       model/morphology/orthography.py, model/morphology/parsers.py, model/morphology/rules.py,
       model/morphology/scoring.py, model/morphology/synthesis.py, model/vocabulary]
    params: [vocabulary]
    outs: [data/vocabulary]

  encode:
    cmd: python -m pipeline.stages.encode
    deps:
      [data/clean/pairs.parquet, data/clean/augmented.parquet, data/benchmarks, data/vocabulary,
       pipeline/stages/encode.py, pipeline/benchmarks.py, pipeline/errors.py, pipeline/files.py,
       pipeline/languages.py, pipeline/params/benchmarks.py, pipeline/params/encode.py,
       pipeline/params/section.py, pipeline/readers/selection.py, pipeline/sieve.py,
       pipeline/tables.py, model/extras.py, model/morphology/__init__.py,
       model/morphology/analysis.py, model/morphology/disambiguation.py, model/morphology/folder.py,
       model/morphology/grammar.py, model/morphology/interface.py, model/morphology/inventory.py,
       model/morphology/kinyarwanda.py, model/morphology/lexicon.py,
       model/morphology/orthography.py, model/morphology/parsers.py, model/morphology/rules.py,
       model/morphology/scoring.py, model/morphology/synthesis.py, model/shards.py,
       model/text/normalize.py, model/vocabulary]
    params: [encode, benchmarks]
    outs: [data/encoded, data/rejects/encode.parquet]
    metrics: [reports/encode.json]

  glossary:
    cmd: python -m pipeline.stages.glossary
    deps:
      [data/encoded, data/vocabulary,
       pipeline/stages/glossary.py, pipeline/errors.py, pipeline/files.py, pipeline/languages.py,
       pipeline/params/mix.py, pipeline/params/section.py, pipeline/params/vocabulary.py,
       pipeline/sources.py, model/extras.py, model/glossary/alignment.py, model/glossary/counts.py,
       model/glossary/learning.py, model/glossary/words.py, model/morphology/__init__.py,
       model/morphology/analysis.py, model/morphology/disambiguation.py, model/morphology/folder.py,
       model/morphology/grammar.py, model/morphology/interface.py, model/morphology/inventory.py,
       model/morphology/kinyarwanda.py, model/morphology/lexicon.py,
       model/morphology/orthography.py, model/morphology/parsers.py, model/morphology/rules.py,
       model/morphology/scoring.py, model/morphology/synthesis.py, model/shards.py,
       model/vocabulary]
    params: [vocabulary, mix]
    outs: [data/glossary]

  encode_monolingual:
    cmd: python -m pipeline.stages.encode_monolingual
    deps:
      [data/clean/monolingual.parquet, data/vocabulary,
       pipeline/stages/encode_monolingual.py, pipeline/errors.py, pipeline/files.py,
       pipeline/params/encode.py, pipeline/params/pretrain.py, pipeline/params/section.py,
       pipeline/sieve.py, pipeline/tables.py, model/extras.py, model/morphology/__init__.py,
       model/morphology/analysis.py, model/morphology/disambiguation.py, model/morphology/folder.py,
       model/morphology/grammar.py, model/morphology/interface.py, model/morphology/inventory.py,
       model/morphology/kinyarwanda.py, model/morphology/lexicon.py,
       model/morphology/orthography.py, model/morphology/parsers.py, model/morphology/rules.py,
       model/morphology/scoring.py, model/morphology/synthesis.py, model/network/config.py,
       model/settings.py, model/shards.py, model/training/config.py, model/vocabulary]
    params: [encode, pretrain.masked, pretrain.causal]
    outs: [data/encoded_monolingual, data/rejects/encode_monolingual.parquet]
    metrics: [reports/encode_monolingual.json]

  pretrain:
    foreach: [rw, en]
    do:
      cmd: python -m pipeline.stages.pretrain ${item}
      deps:
        [data/encoded_monolingual, data/encoded, data/vocabulary,
         pipeline/stages/pretrain.py, pipeline/errors.py, pipeline/files.py,
         pipeline/params/launch.py, pipeline/params/pretrain.py, pipeline/params/section.py,
         pipeline/params/vocabulary.py, pipeline/training/fit.py, pipeline/training/launch.py,
         model/extras.py, model/hardware.py, model/morphology/__init__.py,
         model/morphology/analysis.py, model/morphology/disambiguation.py,
         model/morphology/folder.py, model/morphology/grammar.py, model/morphology/interface.py,
         model/morphology/inventory.py, model/morphology/kinyarwanda.py,
         model/morphology/lexicon.py, model/morphology/orthography.py, model/morphology/parsers.py,
         model/morphology/rules.py, model/morphology/scoring.py, model/morphology/synthesis.py,
         model/network/attention.py, model/network/config.py, model/network/cross_entropy.py,
         model/network/embeddings.py, model/network/int8.py, model/network/language_model.py,
         model/network/layers.py, model/network/positions.py, model/network/roberta.py,
         model/network/subwords.py, model/network/tasks.py, model/network/word_heads.py,
         model/network/words.py, model/settings.py, model/shards.py, model/storage.py,
         model/training, model/vocabulary]
      params: [pretrain, vocabulary.roberta, launch]
      outs: ["data/language_models/${item}", "reports/pretrain/${item}"]

  train_joint:
    cmd: python -m pipeline.stages.train_joint
    deps:
      [data/encoded, data/vocabulary, data/glossary, data/language_models,
       pipeline/stages/train_joint.py, pipeline/errors.py, pipeline/files.py, pipeline/languages.py,
       pipeline/params/backtranslate.py, pipeline/params/launch.py, pipeline/params/mix.py,
       pipeline/params/section.py, pipeline/training/fit.py, pipeline/training/launch.py,
       pipeline/training/translation.py, model/decoding/config.py, model/extras.py, model/folder.py,
       model/glossary/columns.py, model/glossary/counts.py, model/glossary/suggestions.py,
       model/glossary/words.py, model/hardware.py, model/morphology/__init__.py,
       model/morphology/analysis.py, model/morphology/disambiguation.py, model/morphology/folder.py,
       model/morphology/grammar.py, model/morphology/interface.py, model/morphology/inventory.py,
       model/morphology/kinyarwanda.py, model/morphology/lexicon.py,
       model/morphology/orthography.py, model/morphology/parsers.py, model/morphology/rules.py,
       model/morphology/scoring.py, model/morphology/synthesis.py, model/network, model/settings.py,
       model/shards.py, model/storage.py, model/training, model/vocabulary]
    params: [network, train, train_seed, mix, launch]
    outs: [data/joint, reports/train_joint]

  train_seed:
    foreach: [rw-en, en-rw]
    do:
      cmd: python -m pipeline.stages.train_seed ${item}
      deps:
        [data/encoded, data/vocabulary, data/glossary, data/language_models, data/joint,
         pipeline/stages/train_seed.py, pipeline/errors.py, pipeline/files.py,
         pipeline/languages.py, pipeline/params/backtranslate.py, pipeline/params/launch.py,
         pipeline/params/mix.py, pipeline/params/section.py, pipeline/training/fit.py,
         pipeline/training/launch.py, pipeline/training/translation.py, model/decoding/config.py,
         model/extras.py, model/folder.py, model/glossary/columns.py, model/glossary/counts.py,
         model/glossary/suggestions.py, model/glossary/words.py, model/hardware.py,
         model/morphology/__init__.py, model/morphology/analysis.py,
         model/morphology/disambiguation.py, model/morphology/folder.py,
         model/morphology/grammar.py, model/morphology/interface.py, model/morphology/inventory.py,
         model/morphology/kinyarwanda.py, model/morphology/lexicon.py,
         model/morphology/orthography.py, model/morphology/parsers.py, model/morphology/rules.py,
         model/morphology/scoring.py, model/morphology/synthesis.py, model/network,
         model/settings.py, model/shards.py, model/storage.py, model/training, model/vocabulary]
      params: [network, train, train_seed.length, "mix.${item}", launch]
      outs: ["data/seeds/${item}", "reports/train_seed/${item}"]

  backtranslate:
    cmd: python -m pipeline.stages.backtranslate
    deps:
      [data/seeds, data/clean/monolingual.parquet, data/benchmarks,
       pipeline/stages/backtranslate.py, pipeline/benchmarks.py, pipeline/cleaning/contamination.py,
       pipeline/decontamination.py, pipeline/errors.py, pipeline/files.py, pipeline/languages.py,
       pipeline/params/backtranslate.py, pipeline/params/benchmarks.py, pipeline/params/clean.py,
       pipeline/params/encode.py, pipeline/params/launch.py, pipeline/params/mix.py,
       pipeline/params/section.py, pipeline/readers/selection.py, pipeline/sieve.py,
       pipeline/tables.py, pipeline/training, model/decoding, model/extras.py, model/folder.py,
       model/glossary/columns.py, model/glossary/counts.py, model/glossary/suggestions.py,
       model/glossary/words.py, model/hardware.py, model/morphology/__init__.py,
       model/morphology/analysis.py, model/morphology/disambiguation.py, model/morphology/folder.py,
       model/morphology/grammar.py, model/morphology/interface.py, model/morphology/inventory.py,
       model/morphology/kinyarwanda.py, model/morphology/lexicon.py,
       model/morphology/orthography.py, model/morphology/parsers.py, model/morphology/rules.py,
       model/morphology/scoring.py, model/morphology/synthesis.py, model/network, model/settings.py,
       model/shards.py, model/storage.py, model/text/loops.py, model/text/normalize.py,
       model/text/sentences.py, model/training, model/vocabulary]
    params:
      [backtranslate, encode, decontaminate, benchmarks, launch, network, train, train_seed, mix]
    outs: [data/backtranslated, data/rejects/backtranslate.parquet, reports/backtranslate]
    metrics: [reports/backtranslate.json]

  train:
    foreach: [rw-en, en-rw]
    do:
      cmd: python -m pipeline.stages.train ${item}
      deps:
        [data/encoded, data/vocabulary, data/glossary, data/language_models, "data/seeds/${item}",
         data/backtranslated,
         pipeline/stages/train.py, pipeline/errors.py, pipeline/files.py, pipeline/languages.py,
         pipeline/params/backtranslate.py, pipeline/params/launch.py, pipeline/params/mix.py,
         pipeline/params/section.py, pipeline/training/fit.py, pipeline/training/launch.py,
         pipeline/training/translation.py, model/decoding/config.py, model/extras.py,
         model/folder.py, model/glossary/columns.py, model/glossary/counts.py,
         model/glossary/suggestions.py, model/glossary/words.py, model/hardware.py,
         model/morphology/__init__.py, model/morphology/analysis.py,
         model/morphology/disambiguation.py, model/morphology/folder.py,
         model/morphology/grammar.py, model/morphology/interface.py, model/morphology/inventory.py,
         model/morphology/kinyarwanda.py, model/morphology/lexicon.py,
         model/morphology/orthography.py, model/morphology/parsers.py, model/morphology/rules.py,
         model/morphology/scoring.py, model/morphology/synthesis.py, model/network,
         model/settings.py, model/shards.py, model/storage.py, model/training, model/vocabulary]
      params: [network, train, train_seed.warm_start, "mix.${item}", launch]
      outs: ["models/${item}", "reports/train/${item}"]

  translate:
    foreach: [rw-en, en-rw]
    do:
      cmd: python -m pipeline.stages.translate ${item}
      deps:
        ["models/${item}", data/benchmarks,
         pipeline/stages/translate.py, pipeline/benchmarks.py, pipeline/errors.py,
         pipeline/files.py, pipeline/params/benchmarks.py, pipeline/params/section.py,
         pipeline/readers/selection.py, pipeline/tables.py, model/decoding, model/extras.py,
         model/folder.py, model/glossary/columns.py, model/glossary/counts.py,
         model/glossary/suggestions.py, model/glossary/words.py, model/hardware.py,
         model/morphology/__init__.py, model/morphology/analysis.py,
         model/morphology/disambiguation.py, model/morphology/folder.py,
         model/morphology/grammar.py, model/morphology/interface.py, model/morphology/inventory.py,
         model/morphology/kinyarwanda.py, model/morphology/lexicon.py,
         model/morphology/orthography.py, model/morphology/parsers.py, model/morphology/rules.py,
         model/morphology/scoring.py, model/morphology/synthesis.py, model/network/attention.py,
         model/network/config.py, model/network/context.py, model/network/cross_entropy.py,
         model/network/embeddings.py, model/network/int8.py, model/network/language_model.py,
         model/network/layers.py, model/network/pointer.py, model/network/positions.py,
         model/network/roberta.py, model/network/subwords.py, model/network/tasks.py,
         model/network/transformer.py, model/network/word_heads.py, model/network/words.py,
         model/settings.py, model/shards.py, model/storage.py, model/text/loops.py,
         model/text/normalize.py, model/text/protection.py, model/text/segments.py,
         model/text/sentences.py, model/text/typography.py, model/translator.py, model/vocabulary]
      params: [search, benchmarks]
      outs: ["data/translations/${item}"]

  score:
    cmd: python -m pipeline.stages.score
    deps:
      [data/translations, data/benchmarks,
       pipeline/stages/score.py, pipeline/benchmarks.py, pipeline/errors.py, pipeline/files.py,
       pipeline/languages.py, pipeline/params/benchmarks.py, pipeline/params/section.py,
       pipeline/readers/selection.py, pipeline/readers/text.py, pipeline/tables.py, eval/metrics.py]
    params: [benchmarks]
    outs: [reports/signatures.json]
    metrics: [reports/scores.json]

  import_outside:
    foreach: ${outside_files}
    do:
      cmd: python -m pipeline.stages.import_outside ${key}
      deps:
        ["${item.path}", data/benchmarks,
         pipeline/stages/import_outside.py, pipeline/benchmarks.py, pipeline/errors.py,
         pipeline/files.py, pipeline/languages.py, pipeline/params/benchmarks.py,
         pipeline/params/outside.py, pipeline/params/section.py, pipeline/readers/selection.py,
         pipeline/readers/text.py, pipeline/tables.py, model/settings.py, model/training/config.py]
      params: ["outside_files.${key}", benchmarks]
      outs: ["data/outside/${key}"]

  translate_outside:
    foreach: ${outside_models}
    do:
      cmd: python -m pipeline.stages.translate_outside ${key}
      deps:
        [data/clean/pairs.parquet, data/benchmarks,
         pipeline/stages/translate_outside.py, pipeline/benchmarks.py, pipeline/errors.py,
         pipeline/files.py, pipeline/languages.py, pipeline/params/benchmarks.py,
         pipeline/params/encode.py, pipeline/params/launch.py, pipeline/params/outside.py,
         pipeline/params/section.py, pipeline/readers/selection.py, pipeline/tables.py,
         pipeline/training/fit.py, pipeline/training/launch.py, model/extras.py, model/hardware.py,
         model/network/cross_entropy.py, model/settings.py, model/shards.py, model/training,
         model/vocabulary/specials.py, eval/outside.py]
      params: ["outside_models.${key}", benchmarks, encode, launch]
      outs: ["data/outside/${key}", "reports/outside/${key}"]

  compare:
    cmd: python -m pipeline.stages.compare
    deps:
      [data/translations, data/outside, data/benchmarks,
       pipeline/stages/compare.py, pipeline/benchmarks.py, pipeline/errors.py, pipeline/files.py,
       pipeline/languages.py, pipeline/params/benchmarks.py, pipeline/params/outside.py,
       pipeline/params/section.py, pipeline/readers/selection.py, pipeline/readers/text.py,
       pipeline/tables.py, model/extras.py, model/settings.py, model/text/numbers.py,
       model/training/config.py, eval/bleurt.py, eval/preservation.py, eval/significance.py]
    params: [compare, outside_files, outside_models, benchmarks]
    outs: [reports/comparison.json]

  report:
    cmd: python -m pipeline.stages.report
    deps:
      [reports/comparison.json, reports/train, data/translations, data/benchmarks,
       reports/extract_gazette.json, reports/clean_pairs.json, reports/clean_augmented.json,
       reports/clean_monolingual.json, reports/backtranslate.json,
       pipeline/stages/report.py, pipeline/benchmarks.py, pipeline/errors.py, pipeline/files.py,
       pipeline/languages.py, pipeline/notices.py, pipeline/params/benchmarks.py,
       pipeline/params/corpora.py, pipeline/params/sample.py, pipeline/params/section.py,
       pipeline/readers/selection.py, pipeline/readers/text.py, pipeline/tables.py,
       eval/published.py, eval/report.html, eval/report.py]
    params: [benchmarks, corpora, sample]
    outs: [reports/index.html]

  release:
    cmd: python -m pipeline.stages.release
    deps:
      [params.yaml, data/clean, reports/scores.json, reports/signatures.json,
       pipeline/stages/release.py, pipeline/errors.py, pipeline/fetching/catalogue.py,
       pipeline/fetching/files.tsv, pipeline/fetching/sources.yaml, pipeline/files.py,
       pipeline/languages.py, pipeline/notices.py, pipeline/params, pipeline/readers/selection.py,
       pipeline/readers/text.py, pipeline/release/datasheet.md, pipeline/release/documents.py,
       pipeline/release/exports.py, pipeline/release/model_card.md, pipeline/release/recipe.py,
       pipeline/release/terms.py, pipeline/sources.py, pipeline/tables.py, model/decoding/config.py,
       model/network/config.py, model/settings.py, model/training/config.py]
    outs: [release]

plots:
  - Training loss:
      x: step
      y:
        reports/train/rw-en/plots/metrics/loss.tsv: loss
        reports/train/en-rw/plots/metrics/loss.tsv: loss
  - Validation loss:
      x: step
      y:
        reports/train/rw-en/plots/metrics/validation_loss.tsv: validation_loss
        reports/train/en-rw/plots/metrics/validation_loss.tsv: validation_loss
