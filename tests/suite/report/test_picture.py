import numpy as np
from matplotlib.image import imread
from scipy.spatial.distance import cdist

from benchmarks import picture


def test_the_committed_picture_shows_proved_answers_and_what_its_words_say(tmp_path):
    (homes, minority), (free, fair) = picture.town(), picture.both_answers()
    assert [minority[it.centers].sum() for it in (free, fair)] == [0, 2]
    for answer in free, fair:
        cost = cdist(homes, homes[answer.centers]).min(axis=1).sum()
        assert np.isclose(answer.lower_bound, cost, rtol=1e-6)
    picture.draw(tmp_path / "again.png")
    again, committed = imread(tmp_path / "again.png"), imread(picture.PICTURE)
    assert np.abs(again - committed).mean() < 0.005  # versions of FreeType differ a little
