import { serve } from '../../compute/serve';
import { filterPicture } from './task';

serve(filterPicture);
