# The laptop profile: pinned public files, small models, no GPU.
# Semura's docs/parameters.md explains every key.

# --- Sources

sample: {enabled: false}

fetch:
  sources:  # names from the catalogue of public sources, fetched to data/raw
    [gazette, digital_umuganda, afriqa, mozilla, glue_mt, kinyarwanda_net, model_words,
     model_sentences, rw_news, masakhaner, common_voice, masakhanews, kinyabert_stems,
     world_cities, cmu_names, rwanda_locations, flores200, mafand, tico19]
  mirror: null  # a folder to copy them from, in place of the network

# The paper profile shows these switched on.
crawl_gazette: {enabled: false, start_url: "https://www.minijust.gov.rw/official-gazette"}
crawl_jw: {enabled: false, start_url: "https://www.jw.org/rw/sitemap.xml"}
crawl_dictionary: {enabled: false, start_url: "https://kinyarwanda.net/index.php?q=*&start=0"}
crawl_monolingual: {enabled: false, start_urls: {}}

gazette:
  path: data/raw/gazette

dictionaries:  # a pair that several hold is credited to the first
  kinyarwanda_net: {path: data/raw/dictionaries/kinyarwanda_net.json, format: word_list}
  online: {path: data/crawl/dictionary.parquet, format: crawl}
  model_words: {path: data/raw/dictionaries/model_words.tsv, format: pairs, synthetic: true}

corpora:  # add yours as NAME: {path: FILE_OR_FOLDER}
  digital_umuganda: {path: data/raw/parallel/digital_umuganda}
  afriqa:
    path: data/raw/parallel/afriqa
    columns: {rw: question, en: translated_question}
  mozilla: {path: data/raw/parallel/mozilla}
  glue_mt:
    path: data/raw/parallel/glue_mt
    lines: {rw: "*/*_rw_translations.txt", en: "*/*_input?.txt"}
    synthetic: true  # its Kinyarwanda is Google Translate's: say so beside any score
  model_sentences: {path: data/raw/parallel/model_sentences.tsv, synthetic: true}

monolingual:
  rw_news: {path: data/raw/monolingual/rw/rw_news.txt, language: rw, document_header: '#\d+#'}
  masakhaner: {path: data/raw/monolingual/rw/masakhaner.txt, language: rw}
  common_voice: {path: data/raw/monolingual/rw/common_voice.txt, language: rw}
  masakhanews: {path: data/raw/monolingual/en, language: en, column: text}

benchmarks:  # add your test set as NAME: {path: FILE_OR_FOLDER}
  flores200:
    path: data/raw/benchmarks/flores200
    dev: {lines: {rw: kin_Latn.dev, en: eng_Latn.dev}}
    test: {lines: {rw: kin_Latn.devtest, en: eng_Latn.devtest}}
  mafand:
    path: data/raw/benchmarks/mafand
    scored: true
    dev: {lines: {rw: dev.kin, en: dev.en}}
    test: {lines: {rw: test.kin, en: test.en}}
  tico19:
    path: data/raw/benchmarks/tico19
    scored: true
    dev: {files: all.en-rw.tmx, without_test: true}
    test: {lines: {rw: tico19-test.kin, en: tico19-test.eng}}

# --- Cleaning and augmentation

decontaminate:
  ngram: 8

clean_pairs:
  max_words: 150
  max_length_ratio: 2.2
  max_foreignness: 12
  max_number_mismatch: 0.34
  max_copied: 0.6

clean_monolingual:
  min_words: 3
  max_words: 150
  max_foreignness: 3

augment_numbers: {enabled: true, rows: 2000, seed: 1}
augment_copy: {enabled: true, rows: 8000, seed: 1, names: data/raw/names, min_count: 3}
augment_swaps: {enabled: true, rows: 4000, seed: 1, names: data/raw/names}
augment_case: {enabled: true, rows: 800, seed: 1}
augment_code_switching: {enabled: true, rows: 2000, seed: 1}
augment_short_clauses: {enabled: true, rows: 50000, seed: 1}

# --- Models

lexicon:
  stems: data/raw/morphology/kinyabert_stems.txt
  dictionary: data/raw/dictionaries/kinyarwanda_net.json
  use_synthetic: false
  affix_sets: 2000

vocabulary:
  size: 16000
  shared: true
  morphology: true
  stems: 6000
  roberta: null
  glossary: true
  skip_whole_words: true
  embeddings: sentence-transformers/all-MiniLM-L6-v2  # 90 MB; or its folder, or null

encode:
  max_tokens: 128
  restore_elisions: true

encoders:  # pretrained ones, by name or folder, or null. LaBSE is a download of 1.9 GB.
  rw: {model: sentence-transformers/LaBSE, layers: 8}
  en: {model: sentence-transformers/LaBSE, layers: 8}

pretrain:
  masked: false
  causal: false
  network:
    width: 192
    heads: 4
    feed_forward: 768
    layers: 3
    activation: gelu
    dropout: 0.0
    positions: untied
    words:  # the Morpho-Encoder, and the heads that predict words
      width: 64
      heads: 2
      feed_forward: 128
      layers: 1
      activation: gelu
      dropout: 0.0
      combine: add
      outputs: parallel
  train:
    seed: 1
    steps: 600
    batch_tokens: 2048
    micro_batch_tokens: 1024
    gradients: sum
    optimizer: muon
    learning_rate: 3.0e-3
    embedding_rate: 1.0
    schedule: linear_decay
    warmup_steps: 30
    weight_decay: 0.05
    clip_norm: 1.0
    label_smoothing: 0.0
    softmax_share: 1.0
    precision: auto
    checkpoint_every: 200
    average_last: 1
    average_every: null

# How often a source is seen in an epoch, where that is not once. On a small budget, legal text
# would crowd out the rest. The "Kinyarwanda" side of code_switching is other languages. Copy data
# gained nothing in the ablations.
mix:
  rw-en: {gazette: 0.25, short_clauses: 1.5, model_sentences: 4, copy: 0}
  en-rw: {gazette: 0.25, short_clauses: 1.5, model_sentences: 4, copy: 0, code_switching: 0}

network:
  width: 192
  heads: 4
  feed_forward: 512
  encoder_layers: 4
  decoder_layers: 2
  activation: relu
  dropout: 0.0
  positions: local
  cross_positions: false
  output_projection: true
  words:  # the Morpho-Encoder, and the heads that predict words
    width: 48
    heads: 2
    feed_forward: 96
    layers: 1
    activation: gelu
    dropout: 0.0
    combine: add_affixes
    outputs: composed

train:
  seed: 1
  steps: 1000  # the budget: the seed model's steps are a multiple of it
  batch_tokens: 3072
  micro_batch_tokens: 32768  # a GPU merges its passes up to this; a CPU keeps them at 1,536
  gradients: sum
  optimizer: muon
  learning_rate: 5.0e-3
  embedding_rate: 1.3
  schedule: linear_decay
  warmup_steps: 30
  weight_decay: 0.15
  clip_norm: 1.0
  label_smoothing: 0.1
  softmax_share: 0.06
  precision: auto
  checkpoint_every: 200
  average_last: 1  # the rate decays to zero, which averages by itself
  average_every: null

teachers: {}  # models to learn from, such as {rw-en: {path: own/rw-en, sentences: 50000}}

start_from: {}  # model folders to go on from, such as {rw-en: own/rw-en}

train_seed:
  length: 2.0  # as a share of train.steps
  warm_start: true
  joint: true

backtranslate:
  rounds: 0  # on this budget, a round gains no more than its time spent training
  sentences: 12000
  method: beam
  search: {beam: 1, batch_tokens: 8192, coverage_penalty: 0, length_penalty: 1.0, shortlist: 0,
           int8: false, top_units: 8, probability_gap: 0.3, least_affix_probability: 0.3,
           correlation_weight: 0.08, group_gap: 2.0}
  shard_sentences: 2000
  max_copied: 0.6

launch:
  processes: 2
  nodes: 1
  rendezvous: null

search:
  beam: 8
  length_penalty: 1.0
  coverage_penalty: 0.7  # more makes English longer, and no better
  shortlist: 2000
  batch_tokens: 2048
  int8: false
  # For morphological output. With these heads, only top_units and least_affix_probability apply.
  top_units: 8
  probability_gap: 0.3
  least_affix_probability: 0.3
  correlation_weight: 0.08
  group_gap: 2.0

# --- Comparison

outside_files: {}  # NAME: {path: FOLDER}, with files such as rw-en/flores200.test.txt

outside_models: {}  # these need the `huggingface` extra
#  nllb:
#    models: {rw-en: facebook/nllb-200-distilled-600M, en-rw: facebook/nllb-200-distilled-600M}
#    codes: {rw: kin_Latn, en: eng_Latn}

compare:
  bleurt: null  # lucadiliello/BLEURT-20 is the paper's
